#include "client/library/slicing.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "audio/excerpt.h"
#include "features/math/vector_math.h"
#include "features/onset/onset_curve.h"

namespace timbrel {
namespace {

// Levels are measured every 2 ms, and lengths here are in those steps.
constexpr int kStepsPerSecond = 500;
constexpr int kLevelSpan = 15;  // It covers a period of the lowest notes.
constexpr int kShortestSlice = 40;
constexpr int kLeadIn = 3;
constexpr float kNoLevelDb = -120;

// The level in dB over the span that ends with each step.
class LevelCurve {
 public:
  LevelCurve(std::span<const float> samples, int rate_hz) {
    const std::vector<float> powers = BlockPowers(samples, rate_hz / kStepsPerSecond);
    for (size_t end = 1; end <= powers.size(); ++end) {
      const size_t count = std::min<size_t>(end, kLevelSpan);
      levels_.push_back(SumOf(std::span(powers).subspan(end - count, count)) / kLevelSpan);
    }
    ToDecibels(levels_, std::pow(10.0F, kNoLevelDb / 10));
  }

  int size() const { return static_cast<int>(levels_.size()); }
  float at(int step) const { return step < 0 || step >= size() ? kNoLevelDb : levels_[step]; }

  float Highest(int first, int end) const {
    float highest = kNoLevelDb;
    for (int step = first; step < end; ++step) highest = std::max(highest, at(step));
    return highest;
  }

  // How far the level just after `step` is over all that came shortly before it.
  float RiseAt(int step) const {
    return at(step + kLevelSpan) - Highest(step - 2 * kLevelSpan, step);
  }

  // The level of the pauses. A take without any has at least this much room under its peak.
  float Background() const {
    constexpr float kLeastRangeDb = 36;
    constexpr float kMostRangeDb = 80;
    constexpr int kQuietestOneIn = 40;
    // Digital silence at a take's ends is not its background.
    const auto sounds = [](float level) { return level > kNoLevelDb + 1; };
    const auto first = std::ranges::find_if(levels_, sounds);
    if (first == levels_.end()) return kNoLevelDb;
    std::vector<float> levels(first, std::find_if(levels_.rbegin(), levels_.rend(), sounds).base());
    const auto quiet = levels.begin() + std::ssize(levels) / kQuietestOneIn;
    std::ranges::nth_element(levels, quiet);
    return std::clamp(*quiet, MaxOf(levels) - kMostRangeDb, MaxOf(levels) - kLeastRangeDb);
  }

 private:
  std::vector<float> levels_;
};

class SoundStarts {
 public:
  explicit SoundStarts(const Audio& audio)
      : whole_(audio.samples, audio.sample_rate_hz),
        treble_(TrebleOf(audio.samples), audio.sample_rate_hz),
        background_db_(whole_.Background()),
        least_peak_db_(std::max({background_db_ + kLeastProminenceDb,
                                 whole_.Highest(0, whole_.size()) - kSoftestSoundDb, kSilentDb})) {}

  // A sound starts where the level leaves the background, if it then comes to stand out.
  void AddAfterPauses() {
    constexpr int kShortestPause = 25;
    for (int step = 0, first = -1, last = 0; step <= whole_.size() + kShortestPause; ++step) {
      if (whole_.at(step) > background_db_ + kAudibleDb) {
        if (first < 0) first = step;
        last = step;
      } else if (first >= 0 && step - last >= kShortestPause) {
        if (whole_.Highest(first, last + 1) > least_peak_db_) starts_.push_back(first);
        first = -1;
      }
    }
  }

  // An attack need not raise the level, as a hi-hat's does not over a kick that still rings. In the
  // midst of a note, such an onset is only the note's own colour changing.
  void AddAttacks(const OnsetCurve& onsets, const v1::TranscribeResponse& phrase) {
    constexpr float kLeastOnset = 0.3F;
    constexpr float kLeastRiseDb = 6;
    constexpr float kLeastRiseInNoteDb = 9;
    constexpr double kEdgeOfNoteS = 0.1;
    constexpr int kStepsPerFrame = kStepsPerSecond / OnsetCurve::kFramesPerSecond;
    const auto in_note = [&](double time_s) {
      const auto note = std::ranges::upper_bound(phrase.notes(), time_s + kEdgeOfNoteS, {},
                                                 &v1::TranscribedNote::end_s);
      return note != phrase.notes().end() && note->start_s() + kEdgeOfNoteS < time_s &&
             note->family().label() != "percussive";
    };
    for (int frame = 0; frame < onsets.rises.cols(); ++frame) {
      float onset = 0;
      for (int r = 0; r < onsets.rises.rows(); ++r) onset += onsets.rises(r, frame);
      if (onset < kLeastOnset) continue;
      // A frame hears an attack up to half its window ahead. The levels tell the very step.
      int step = frame * kStepsPerFrame - kLevelSpan / 2;
      const bool in_whole = whole_.RiseAt(step) >= kLeastRiseInNoteDb;
      if (!in_whole && in_note(static_cast<double>(step) / kStepsPerSecond)) continue;
      const LevelCurve& curve = in_whole ? whole_ : treble_;
      if (curve.RiseAt(step) < kLeastRiseDb) continue;
      const float before_db = curve.Highest(step - 2 * kLevelSpan, step);
      while (curve.at(step) < before_db + kLeastRiseDb / 3) ++step;
      AddWithinSound(step, curve);
    }
  }

  // A note of another pitch starts a sound, and one of the same pitch does if the level rises.
  void AddNotes(const v1::TranscribeResponse& phrase) {
    constexpr double kShortestNoteS = 0.2;
    constexpr float kLeastRiseDb = 4;
    constexpr int kOnsetDoubt = 100;
    for (int i = 1; i < phrase.notes_size(); ++i) {
      const v1::TranscribedNote& last = phrase.notes(i - 1);
      const v1::TranscribedNote& note = phrase.notes(i);
      const auto step = static_cast<int>(note.start_s() * kStepsPerSecond);
      const auto near = std::ranges::lower_bound(starts_, step - kOnsetDoubt);
      if (note.end_s() - note.start_s() < kShortestNoteS ||
          (near != starts_.end() && *near < step + kOnsetDoubt))
        continue;
      const bool new_pitch =
          std::abs(std::remainder(
              12 * std::log2(note.note().frequency_hz() / last.note().frequency_hz()), 12)) > 0.7;
      if (new_pitch || whole_.Highest(step, step + kShortestSlice) > whole_.at(step) + kLeastRiseDb)
        AddWithinSound(step, whole_);
    }
  }

  std::vector<Slice> Slices() const {
    constexpr float kFadedDb = 2;
    constexpr int kAfterFade = 25;
    std::vector<Slice> slices;
    for (size_t i = 0; i < starts_.size(); ++i) {
      const int next = i + 1 < starts_.size() ? starts_[i + 1] - kLeadIn : whole_.size();
      int end = starts_[i] + kShortestSlice;
      while (end < next && whole_.Highest(end, end + kAfterFade) > background_db_ + kFadedDb) ++end;
      slices.push_back({std::max(0.0, static_cast<double>(starts_[i] - kLeadIn) / kStepsPerSecond),
                        static_cast<double>(std::min(next, end + kAfterFade)) / kStepsPerSecond});
    }
    return slices;
  }

 private:
  static constexpr float kAudibleDb = 6;
  static constexpr float kLeastProminenceDb = 14;
  static constexpr float kSoftestSoundDb = 40;  // Under the take's loudest.
  static constexpr float kSilentDb = -80;

  static std::vector<float> TrebleOf(std::vector<float> samples) {
    std::adjacent_difference(samples.begin(), samples.end(), samples.begin());
    return samples;
  }

  // Adds a start, unless it is part of the attack before it, or a faint noise of that sound's end.
  void AddWithinSound(int step, const LevelCurve& curve) {
    constexpr float kFaintestDb = 22;
    constexpr float kWeakLeadDb = 12;
    constexpr float kFadingDb = 2;
    constexpr int kLongestLead = 150;
    const auto next = std::ranges::upper_bound(starts_, step);
    if (next == starts_.begin() || (next != starts_.end() && *next - step < kShortestSlice)) return;
    const int age = step - next[-1];
    const float before_db = whole_.Highest(next[-1], step);
    const float peak_db = whole_.Highest(step, step + kShortestSlice);
    // A swell, a breath or a bow's first touch belongs to the note that it leads up to.
    const bool leads_up = age < kLongestLead &&
                          (before_db < peak_db - kWeakLeadDb ||
                           (whole_.at(step - 1) > before_db - kFadingDb && peak_db > before_db));
    const bool faint = peak_db < least_peak_db_ || curve.Highest(step, step + kShortestSlice) <
                                                       curve.Highest(next[-1], step) - kFaintestDb;
    if (age >= kShortestSlice && !leads_up && !faint) starts_.insert(next, step);
  }

  LevelCurve whole_;
  LevelCurve treble_;
  float background_db_;
  float least_peak_db_;
  std::vector<int> starts_;  // In order.
};

}  // namespace

std::vector<Slice> FindSlices(const Audio& audio, const v1::TranscribeResponse& phrase) {
  SoundStarts starts(audio);
  starts.AddAfterPauses();
  starts.AddAttacks(MeasureOnsets(audio.samples), phrase);
  starts.AddNotes(phrase);
  return starts.Slices();
}

}  // namespace timbrel
