#include "models/checking/verdicts.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/str_format.h"
#include "features/pitch/notes.h"
#include "models/answers/answers.h"
#include "models/answers/written_pitch.h"
#include "models/checking/timing.h"

namespace timbrel {
namespace {

void AddPlayed(const MelodyNote& played, const ClassifyOptions& options, v1::CheckedNote& checked) {
  constexpr double kOutOfTuneCents = 20;
  checked.set_start_s(Rounded(played.start_s, 3));
  checked.set_end_s(Rounded(played.end_s, 3));
  v1::Note& note = *checked.mutable_note() =
      DescribeNote(MidiToHz(played.midi), played.confidence, options.a4_hz);
  WriteTransposed(options.transpose, note);
  if (checked.verdict() == "right") {
    // A right note that lies nearer to its neighbour still has the written name.
    const auto semitones =
        static_cast<int>(std::remainder(checked.expected_midi() - note.midi(), 12));
    WriteTransposed(semitones, note);
    note.set_cents(Rounded(note.cents() - 100 * semitones, 1));
    checked.set_out_of_tune(std::abs(note.cents()) >= kOutOfTuneCents);
  }
  checked.set_cents(note.cents());
}

// Each run of missed notes is spread evenly between the played notes around it.
void PlaceMissedNotes(std::span<const Pairing> pairings, v1::CheckResponse& response) {
  auto& notes = *response.mutable_notes();
  for (int first = 0, end = 0; first < notes.size(); first = std::max(end, first + 1)) {
    for (end = first; end < notes.size() && !notes[end].has_note();) ++end;
    const double from_s = first == 0            ? 0
                          : end == notes.size() ? notes[first - 1].end_s()
                                                : notes[first - 1].start_s();
    const double to_s = end == notes.size() ? from_s : notes[end].start_s();
    for (int i = first; i < end; ++i) {
      const bool in_chord = i > 0 && pairings[i].chord == pairings[i - 1].chord;
      notes[i].set_start_s(
          in_chord ? notes[i - 1].start_s()
                   : Rounded(std::lerp(from_s, to_s, (i + 1.0 - first) / (end + 1 - first)), 3));
    }
  }
}

void AddTiming(std::span<const Pairing> pairings, const MusicScore& score,
               v1::CheckResponse& response) {
  std::vector<Moment> moments;
  std::map<int, size_t> moment_of_note;
  for (int i = 0, chord = Pairing::kNone; i < response.notes_size(); ++i) {
    if (pairings[i].played == Pairing::kNone || pairings[i].chord == Pairing::kNone) continue;
    if (std::exchange(chord, pairings[i].chord) != pairings[i].chord)
      moments.push_back({score.chords[chord].time_s, response.notes(i).start_s()});
    moment_of_note[i] = moments.size() - 1;
  }
  for (const auto& [i, moment] : moment_of_note) {
    if (const std::optional<double> due_s = DueTime(moments, moment))
      response.mutable_notes(i)->set_late_s(Rounded(response.notes(i).start_s() - *due_s, 3));
  }
  if (const double pace = UsualPace(moments).value_or(0); pace > 0)
    response.mutable_summary()->set_speed(Rounded(1 / pace, 2));
}

void Summarise(int num_written, v1::CheckResponse& response) {
  constexpr size_t kMostOutOfTune = 5;
  const auto& notes = response.notes();
  const auto count = [&](const char* verdict) {
    return static_cast<int>(std::ranges::count(notes, verdict, &v1::CheckedNote::verdict));
  };
  std::vector<bool> right_at_last(num_written);
  std::vector<int> out_of_tune;
  for (int i = 0; i < notes.size(); ++i) {
    if (notes[i].has_score_index())
      right_at_last[notes[i].score_index()] = notes[i].verdict() == "right";
    if (notes[i].out_of_tune()) out_of_tune.push_back(i);
  }
  std::ranges::stable_sort(out_of_tune, {}, [&](int i) { return -std::abs(notes[i].cents()); });
  out_of_tune.resize(std::min(out_of_tune.size(), kMostOutOfTune));
  v1::CheckSummary& summary = *response.mutable_summary();
  summary.set_share_right(
      Rounded(static_cast<double>(std::ranges::count(right_at_last, true)) / num_written, 4));
  summary.set_num_written(num_written);
  summary.set_num_right(count("right"));
  summary.set_num_wrong(count("wrong"));
  summary.set_num_missed(count("missed"));
  summary.set_num_extra(count("extra"));
  summary.mutable_most_out_of_tune()->Add(out_of_tune.begin(), out_of_tune.end());
}

// A take in another pitch than its score's has nearly all of the written keys, once they are
// shifted.
void WarnOfTransposition(const MusicScore& score, v1::CheckResponse& response) {
  constexpr int kLeastNotes = 3;
  constexpr double kNearlyAll = 0.85;
  constexpr int kWidestSemitones = 24;
  const int num_written = response.summary().num_written();
  if (num_written < kLeastNotes || response.summary().share_right() >= kNearlyAll) return;
  std::map<int, int> written;
  std::map<int, int> played;
  for (const MusicScore::Chord& chord : score.chords) {
    for (const int key : chord.keys) ++written[key];
  }
  for (const v1::CheckedNote& note : response.notes()) {
    if (note.has_note()) ++played[note.note().midi()];
  }
  const auto shared = [&](int semitones) {
    int count = 0;
    for (const auto& [key, times] : written) count += std::min(times, played[key - semitones]);
    return count;
  };
  int best = 0;
  for (int semitones = -kWidestSemitones; semitones <= kWidestSemitones; ++semitones) {
    if (shared(semitones) > shared(best)) best = semitones;
  }
  if (shared(best) < kNearlyAll * num_written || shared(0) >= kNearlyAll * num_written) return;
  response.add_warnings(absl::StrFormat(
      "most notes sound %d semitones %s the score; see --transpose%s", std::abs(best),
      best > 0 ? "under" : "above", best % 12 == 0 ? " and --any-octave" : ""));
}

}  // namespace

v1::CheckResponse WriteVerdicts(std::span<const Pairing> pairings,
                                std::span<const MelodyNote> played, const MusicScore& score,
                                const ClassifyOptions& options) {
  std::vector<int> first_notes = {0};
  for (const MusicScore::Chord& chord : score.chords)
    first_notes.push_back(first_notes.back() + static_cast<int>(chord.keys.size()));
  std::vector<bool> tried(first_notes.back());
  v1::CheckResponse response;
  for (const Pairing& pairing : pairings) {
    v1::CheckedNote& note = *response.add_notes();
    note.set_verdict(pairing.played == Pairing::kNone  ? "missed"
                     : pairing.chord == Pairing::kNone ? "extra"
                     : pairing.right                   ? "right"
                                                       : "wrong");
    if (pairing.chord != Pairing::kNone) {
      note.set_expected_midi(score.chords[pairing.chord].keys[pairing.voice]);
      note.set_expected(NoteName(note.expected_midi()));
      note.set_score_index(first_notes[pairing.chord] + pairing.voice);
      note.set_repeated(tried[note.score_index()]);
      tried[note.score_index()] = true;
    }
    if (pairing.played != Pairing::kNone) AddPlayed(played[pairing.played], options, note);
  }
  PlaceMissedNotes(pairings, response);
  if (score.timed) AddTiming(pairings, score, response);
  Summarise(first_notes.back(), response);
  WarnOfTransposition(score, response);
  return response;
}

}  // namespace timbrel
