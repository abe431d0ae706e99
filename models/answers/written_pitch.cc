#include "models/answers/written_pitch.h"

#include <algorithm>
#include <array>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

// The name of a chord or a key, whose only capitals are its notes.
std::string TransposedName(int semitones, absl::string_view name) {
  std::string moved;
  while (!name.empty()) {
    const size_t length = name.size() > 1 && name[1] == '#' ? 2 : 1;
    if (name[0] >= 'A' && name[0] <= 'G') {
      moved += NoteName(ParseNote(absl::StrCat(name.substr(0, length), 4)).value() + semitones);
      moved.pop_back();
    } else {
      absl::StrAppend(&moved, name.substr(0, length));
    }
    name.remove_prefix(length);
  }
  return moved;
}

template <typename Answer>
void TransposeKey(int semitones, Answer& answer) {
  if (answer.has_key())
    answer.mutable_key()->set_name(TransposedName(semitones, answer.key().name()));
}

}  // namespace

absl::Status CheckTransposition(int semitones) {
  if (semitones >= -12 && semitones <= 24) return absl::OkStatus();
  return absl::InvalidArgumentError("the transposition must be from -12 to 24 semitones");
}

absl::StatusOr<int> ParseTransposition(absl::string_view text) {
  constexpr std::array<std::pair<const char*, int>, 18> kTranspositions = {
      {{"Bb", 2},
       {"A", 3},
       {"F", 7},
       {"Eb", 9},
       {"clarinet", 2},
       {"trumpet", 2},
       {"cornet", 2},
       {"soprano_saxophone", 2},
       {"horn", 7},
       {"french_horn", 7},
       {"alto_saxophone", 9},
       {"guitar", 12},
       {"bass", 12},
       {"double_bass", 12},
       {"tenor_saxophone", 14},
       {"bass_clarinet", 14},
       {"baritone_saxophone", 21},
       {"piccolo", -12}}};
  if (int semitones = 0; absl::SimpleAtoi(text, &semitones)) {
    TIMBREL_RETURN_IF_ERROR(CheckTransposition(semitones));
    return semitones;
  }
  std::vector<std::string> names;
  for (const auto& [name, semitones] : kTranspositions) names.emplace_back(name);
  if (const std::optional<int> found = FindLabel(names, std::string(text)))
    return kTranspositions[*found].second;
  return absl::InvalidArgumentError(
      absl::StrCat("\"", text,
                   "\" is no transposition; give the semitones by which notes are written above "
                   "their sound, or one of ",
                   absl::StrJoin(names, ", ")));
}

void WriteTransposed(int semitones, v1::Note& note) {
  note.set_midi(note.midi() + semitones);
  note.set_name(NoteName(note.midi()));
}

void WriteTransposed(int semitones, v1::ClassifyResponse& answer) {
  if (answer.has_note()) WriteTransposed(semitones, *answer.mutable_note());
  TransposeKey(semitones, answer);
  if (!answer.has_chord()) return;
  v1::Chord& chord = *answer.mutable_chord();
  chord.set_name(TransposedName(semitones, chord.name()));
  for (int i = 0; i < chord.midi_size(); ++i) {
    chord.set_midi(i, chord.midi(i) + semitones);
    chord.set_notes(i, NoteName(chord.midi(i)));
  }
}

void WriteTransposed(int semitones, v1::TranscribeResponse& phrase) {
  for (v1::TranscribedNote& note : *phrase.mutable_notes())
    WriteTransposed(semitones, *note.mutable_note());
  TransposeKey(semitones, phrase);
}

}  // namespace timbrel
