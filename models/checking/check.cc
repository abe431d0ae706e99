#include "models/checking/check.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/checking/alignment.h"
#include "models/checking/verdicts.h"
#include "models/transcription/melody.h"
#include "models/transcription/transcription.h"

namespace timbrel {
namespace {

// The tracker also lets in what falls short of a note by these log odds. No score makes a note of
// anything less.
constexpr float kBenefitOfDoubt = 2.5F;

// The earlier note on the same key that `notes[own]` follows without a rest, if there is one.
std::optional<size_t> NoteBeforeOnKey(std::span<const MelodyNote> notes, size_t own) {
  constexpr double kShortestRestS = 0.1;
  constexpr size_t kMostNotesBetween = 24;
  for (size_t i = own; i-- > own - std::min(own, kMostNotesBetween);) {
    if (std::abs(notes[i].midi - notes[own].midi) < 0.5)
      return notes[i].end_s > notes[own].start_s - kShortestRestS ? std::optional(i) : std::nullopt;
  }
  return std::nullopt;
}

// A note's odds are those of its onset, and grow with its length, because most false notes are
// short.
std::vector<PlayedNote> AsPlayed(std::span<const MelodyNote> notes, double shift) {
  constexpr double kUsualFalseNoteS = 0.1;
  std::vector<PlayedNote> played;
  for (const MelodyNote& note : notes)
    played.push_back({note.start_s, note.midi + shift,
                      note.onset_odds + std::log(note.seconds() / kUsualFalseNoteS)});
  return played;
}

// A take that is nearly a quarter tone off may be sharp or flat, so both are tried.
absl::StatusOr<Alignment> AlignInOwnTuning(std::span<const MelodyNote> notes,
                                           const MusicScore& score,
                                           const ClassifyOptions& classify_options, bool any_octave,
                                           const Interrupt& interrupt) {
  constexpr double kAmbiguousSemitones = 0.35;
  const double tuning = TuningCents(notes, classify_options.a4_hz).value_or(0) / 100;
  const double shift = HzToMidi(kStandardA4Hz, classify_options.a4_hz) - HzToMidi(kStandardA4Hz) +
                       classify_options.transpose - tuning;
  TIMBREL_ASSIGN_OR_RETURN(Alignment nearer,
                           Align(AsPlayed(notes, shift), score, any_octave, interrupt));
  if (std::abs(tuning) < kAmbiguousSemitones) return nearer;
  TIMBREL_ASSIGN_OR_RETURN(
      Alignment farther,
      Align(AsPlayed(notes, shift + std::copysign(1, tuning)), score, any_octave, interrupt));
  return farther.cost < nearer.cost ? farther : nearer;
}

// Returns the notes that were paired. One that was not lengthens the note that it was a part of.
std::vector<MelodyNote> KeepPaired(std::span<const Pairing> pairings,
                                   std::vector<MelodyNote>& notes) {
  std::vector<bool> paired(notes.size());
  for (const Pairing& pairing : pairings) {
    if (pairing.played != Pairing::kNone) paired[pairing.played] = true;
  }
  std::vector<MelodyNote> kept;
  for (size_t i = notes.size(); i-- > 0;) {
    if (paired[i]) {
      kept.push_back(notes[i]);
    } else if (const std::optional<size_t> before = NoteBeforeOnKey(notes, i)) {
      notes[*before].end_s = notes[i].end_s;
    }
  }
  std::ranges::reverse(kept);
  return kept;
}

void AddPlayer(const v1::TranscribeResponse& phrase, const ClassifyOptions& classify_options,
               v1::CheckSummary& summary) {
  // Only an instrument that the user expects can be the answer and yet so unlikely.
  constexpr double kHardly = 0.05;
  if (phrase.has_a4_hz()) summary.set_a4_hz(phrase.a4_hz());
  if (phrase.has_instrument()) *summary.mutable_instrument() = phrase.instrument();
  if (!phrase.has_family()) return;
  *summary.mutable_family() = phrase.family();
  if (classify_options.allowed_labels.empty()) return;
  summary.set_expected_instrument(
      phrase.family().sounds_like().empty() &&
      (classify_options.instruments.empty() || phrase.instrument().confidence() >= kHardly));
}

}  // namespace

absl::StatusOr<v1::CheckResponse> CheckTake(const Model& model, std::span<const float> clip,
                                            const MusicScore& score,
                                            const ClassifyOptions& classify_options,
                                            const CheckOptions& options,
                                            const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const TrackingOptions tracking,
                           TrackingOptionsOf(classify_options, options.gate_db));
  const bool polyphonic = std::ranges::any_of(
      score.chords, [](const MusicScore::Chord& chord) { return chord.keys.size() > 1; });
  TIMBREL_ASSIGN_OR_RETURN(
      std::vector<MelodyNote> notes,
      FindNotes(clip,
                {tracking, polyphonic ? Texture::kPolyphonic : Texture::kOneLine, options.threads,
                 interrupt},
                kBenefitOfDoubt));
  TIMBREL_ASSIGN_OR_RETURN(
      const Alignment alignment,
      AlignInOwnTuning(notes, score, classify_options, options.any_octave, interrupt));
  TIMBREL_ASSIGN_OR_RETURN(
      const v1::TranscribeResponse phrase,
      NameNotes(model, clip, KeepPaired(alignment.pairings, notes), classify_options,
                {.polyphonic = polyphonic, .find_parts = false, .threads = options.threads},
                interrupt));
  v1::CheckResponse response = WriteVerdicts(alignment.pairings, notes, score, classify_options);
  AddPlayer(phrase, classify_options, *response.mutable_summary());
  if (notes.empty()) response.add_warnings("no notes were heard in the take");
  return response;
}

}  // namespace timbrel
