#include "models/checking/score.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "features/pitch/notes.h"
#include "models/checking/midi_notes.h"

namespace timbrel {
namespace {

absl::StatusOr<MusicScore> ScoreOfNames(absl::string_view text) {
  constexpr size_t kLongestQuote = 20;
  if (absl::StrContains(text, '\0'))
    return absl::InvalidArgumentError(
        "the score is neither a MIDI file nor note names; export it as MIDI");
  absl::ConsumePrefix(&text, "\xEF\xBB\xBF");
  const std::string spaced = absl::StrReplaceAll(text, {{"[", " [ "}, {"]", " ] "}, {"+", " + "}});
  MusicScore score;
  bool bracketed = false;
  bool joins = false;  // The next note belongs to the last chord.
  for (const absl::string_view word :
       absl::StrSplit(spaced, absl::ByAnyChar(" \t\r\n,;|"), absl::SkipEmpty())) {
    if (word == "[" || word == "]") {
      if (std::exchange(bracketed, word == "[") == (word == "["))
        return absl::InvalidArgumentError("the score's brackets do not pair up");
      joins = false;
    } else if (word == "+") {
      joins = !score.chords.empty();
    } else {
      const absl::StatusOr<int> key = ParseNote(ToUtf8(word.substr(0, kLongestQuote)));
      if (!key.ok())
        return absl::InvalidArgumentError(
            absl::StrFormat("in the score, %s", key.status().message()));
      if (!std::exchange(joins, bracketed)) score.chords.emplace_back();
      score.chords.back().keys.push_back(*key);
    }
  }
  if (bracketed) return absl::InvalidArgumentError("the score's brackets do not pair up");
  return score;
}

absl::StatusOr<MusicScore> ScoreOfMidi(absl::string_view bytes) {
  // A file that was played in has the notes of a chord up to this far apart.
  constexpr double kTogetherS = 0.04;
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<MidiNote> notes, ReadMidiNotes(bytes));
  MusicScore score{.timed = true};
  for (const MidiNote& note : notes) {
    if (score.chords.empty() || note.time_s > score.chords.back().time_s + kTogetherS)
      score.chords.push_back({.time_s = note.time_s});
    score.chords.back().keys.push_back(note.key);
  }
  return score;
}

}  // namespace

absl::StatusOr<MusicScore> ParseScore(absl::string_view bytes) {
  if (bytes.size() > MusicScore::kMostBytes)
    return absl::OutOfRangeError(absl::StrFormat(
        "the score is over the limit of %d KiB; check a part of it", MusicScore::kMostBytes >> 10));
  TIMBREL_ASSIGN_OR_RETURN(
      MusicScore score, absl::StartsWith(bytes, "MThd") ? ScoreOfMidi(bytes) : ScoreOfNames(bytes));
  size_t count = 0;
  for (auto& [keys, time_s] : score.chords) {
    std::ranges::sort(keys);
    keys.erase(std::unique(keys.begin(), keys.end()), keys.end());
    if (keys.size() > MusicScore::kMostNotesAtOnce)
      return absl::OutOfRangeError(absl::StrFormat(
          "the score has %d notes at once, over the limit of %d; keep only the player's part",
          keys.size(), MusicScore::kMostNotesAtOnce));
    count += keys.size();
  }
  if (count == 0)
    return absl::InvalidArgumentError(
        "the score has no notes; give names such as \"C4 D4 E4\", or a MIDI file with more than "
        "drums");
  if (count > MusicScore::kMostNotes)
    return absl::OutOfRangeError(
        absl::StrFormat("the score has %d notes, over the limit of %d; check a part of it", count,
                        MusicScore::kMostNotes));
  return score;
}

}  // namespace timbrel
