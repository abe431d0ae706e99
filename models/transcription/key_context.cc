#include "models/transcription/key_context.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "features/pitch/notes.h"

namespace timbrel {
namespace {

// The edges of the spans over which a key is averaged, in steps from the one that is described.
constexpr std::array kFineEdges = {-150, -60, -40, -27, -18, -12, -8, -5, -3, -2, -1, 0,
                                   1,    2,   3,   4,   6,   9,   13, 19, 28, 50, 150};
constexpr int kFarthestSteps = kFineEdges.back();
constexpr std::array kMediumEdges = {-24, -12, -6, -3, -1, 0, 1, 2, 4, 7, 13, 25};
constexpr std::array kCoarseEdges = {-16, -5, -1, 2, 6, 17};
// A scoop may reach its key this long after its onset.
constexpr int kLongestScoopSteps = 9;
constexpr int kLongestLapseSteps = 3;

// Sums over a span of steps. A key's level, detuning and purity are weighted by its `sounding`.
struct Sums {
  float onset = 0;
  float sounding = 0;
  float level_db = 0;
  float detuning = 0;
  float purity_db = 0;
};

// The roll by key, as running sums, so that any span costs one subtraction.
class RunningSums {
 public:
  // It stands for all keys together. Its level is that of the whole sound, and its detuning the
  // flux.
  static constexpr int kAllKeys = 0;

  RunningSums(const PitchRoll& roll, int first, int end) : first_(first), length_(end - first + 1) {
    column_of_key_[kAllKeys] = 1;
    sums_.resize(2 * length_);
    for (int step = first; step < end; ++step) {
      const bool inside = step >= 0 && step < roll.size();
      Sums all{.level_db = inside ? roll.steps[step].level_db : PitchFrame::kFloorDb};
      if (inside) {
        all.detuning = std::sqrt(roll.steps[step].flux_db);
        for (const PitchRoll::Pitch& pitch : roll.steps[step].pitches) {
          const int key = roll.KeyOf(pitch.steady_midi);
          Sums& own = Entry(key, step);
          const float onset = std::max(own.onset, WeightOfOdds(pitch.onset));
          const float weight = WeightOfOdds(pitch.sounding);
          all.onset += onset - own.onset;
          all.sounding += std::max(0.0F, weight - own.sounding);
          if (weight > own.sounding)
            own = {0, weight, weight * pitch.level_db,
                   weight * static_cast<float>(pitch.midi - roll.tuning - key),
                   weight * pitch.purity_db};
          own.onset = onset;
        }
      }
      Entry(kAllKeys, step) = all;
    }
    for (size_t i = 0; i < sums_.size(); ++i) {
      if (i % length_ > 0) sums_[i] = Combined(sums_[i], 1, sums_[i - 1]);
    }
  }

  bool Has(int key) const { return column_of_key_[key] != 0; }

  Sums Between(int key, int first, int end) const {
    const Sums* column = &sums_[column_of_key_[key] * length_];
    return Combined(column[end - first_], -1, column[first - first_]);
  }

 private:
  static Sums Combined(const Sums& a, float factor, const Sums& b) {
    return {a.onset + factor * b.onset, a.sounding + factor * b.sounding,
            a.level_db + factor * b.level_db, a.detuning + factor * b.detuning,
            a.purity_db + factor * b.purity_db};
  }

  Sums& Entry(int key, int step) {
    if (!Has(key)) {
      column_of_key_[key] = sums_.size() / length_;
      sums_.resize(sums_.size() + length_);
    }
    return sums_[column_of_key_[key] * length_ + step + 1 - first_];
  }

  int first_;
  size_t length_;
  // Keys without any pitch share the first column, which stays empty.
  std::array<size_t, 160> column_of_key_{};
  std::vector<Sums> sums_;
};

// Writes the network's input for one key at one step. Levels are relative to the key's own.
class KeyDescriber {
 public:
  KeyDescriber(const RunningSums& sums, int step, int key, const Sums& own)
      : sums_(sums),
        step_(step),
        key_(key),
        level_db_(own.level_db / own.sounding),
        detuning_(own.detuning / own.sounding),
        purity_db_(own.purity_db / own.sounding) {}

  // Adds how the key `semitones` away begins and sounds in each span, and how loud and how far off
  // it is there.
  void AddKey(int semitones, std::span<const int> edges, bool with_detuning) {
    for (size_t i = 1; i < edges.size(); ++i) {
      const Sums span =
          sums_.Between(std::max(1, key_ + semitones), step_ + edges[i - 1], step_ + edges[i]);
      const float share = 1 / static_cast<float>(edges[i] - edges[i - 1]);
      Add({std::min(span.onset, kMostOnsets), share * span.sounding,
           share * (span.level_db - level_db_ * span.sounding)});
      if (with_detuning) Add({share * span.detuning});
    }
  }

  void AddAllKeys() {
    for (size_t i = 1; i < kFineEdges.size(); ++i) {
      const Sums span =
          sums_.Between(RunningSums::kAllKeys, step_ + kFineEdges[i - 1], step_ + kFineEdges[i]);
      const float share = 1 / static_cast<float>(kFineEdges[i] - kFineEdges[i - 1]);
      Add({share * span.onset, share * span.sounding, Relative(share * span.level_db),
           share * span.detuning});
    }
  }

  // Adds how unlike the playing around it the key is, and how like a quiet hum of the mains.
  void AddSurroundings(const StepSurroundings& around, double tuning) {
    constexpr float kClearlyLoudDb = -30;
    constexpr double kClearOfMainsSemitones = 0.3;
    static const std::array kMains = {HzToMidi(50), HzToMidi(60)};
    for (const float loudest_db : around.loudest_db) Add({Relative(loudest_db)});
    const auto key = static_cast<float>(key_);
    const double midi = key_ + tuning + detuning_;
    Add({Relative(std::max(around.loudest_db[2], around.loudest_db[3])), key - around.midi,
         std::abs(key - around.midi), around.spread, purity_db_, around.purity_db,
         std::abs(purity_db_ - around.purity_db), around.usual_onset, around.onset_rate, key,
         std::abs(detuning_), std::min(level_db_, kClearlyLoudDb),
         static_cast<float>(std::min(
             {kClearOfMainsSemitones, std::abs(midi - kMains[0]), std::abs(midi - kMains[1])}))});
  }

  // Adds what the key did one echo's delay before, as far as the recording has an echo.
  void AddEcho(const Echo& echo) {
    const int then = -echo.delay_steps;
    const size_t first = size_;
    AddKey(0, std::array{then - 3, then - 1, then + 2, then + 6}, /*with_detuning=*/false);
    // The square keeps a true echo well apart from notes that repeat by chance.
    const float strength = echo.share * echo.share;
    for (size_t i = first; i < size_; ++i) values_[i] *= strength;
    Add({strength});
  }

  std::span<const float> values() const { return values_; }

 private:
  static constexpr float kMostOnsets = 4;

  float Relative(float level_db) const {
    constexpr float kRangeDb = 45;
    return std::clamp(level_db - level_db_, -kRangeDb, kRangeDb);
  }

  void Add(std::initializer_list<float> values) {
    for (const float value : values) values_[size_++] = value;
  }

  const RunningSums& sums_;
  int step_;
  int key_;
  float level_db_;
  float detuning_;
  float purity_db_;
  std::array<float, KeyContext::kDescriptionSize> values_;
  size_t size_ = 0;
};

}  // namespace

KeyContext::Descriptions KeyContext::Describe(int first, int end) const {
  constexpr float kLeastSounding = 0.3F;
  constexpr float kLeastLivelyOnset = 0.05F;
  const RunningSums sums(roll_, first - kFarthestSteps, end + kFarthestSteps);
  Descriptions described{.rows = Matrix(0, kDescriptionSize)};
  for (int step = first; step < end; ++step) {
    for (int key = kLowestNote - 1; key <= kHighestNote + 1; ++key) {
      if (!sums.Has(key)) continue;
      const Sums own = sums.Between(key, step - kLongestLapseSteps, step + kLongestScoopSteps);
      if (own.sounding < kLeastSounding) continue;
      KeyDescriber describer(sums, step, key, own);
      describer.AddKey(0, kFineEdges, /*with_detuning=*/true);
      for (const int semitones : {-1, 1})
        describer.AddKey(semitones, kMediumEdges, /*with_detuning=*/true);
      for (const int semitones : {-24, -19, -12, -3, -2, 2, 12, 19, 24})
        describer.AddKey(semitones, kCoarseEdges, /*with_detuning=*/false);
      describer.AddAllKeys();
      describer.AddSurroundings(surroundings_[step], roll_.tuning);
      describer.AddEcho(echo_);
      described.rows.AppendRow(describer.values());
      float onsets = 0;
      for (const int near : {-1, 0, 1})
        onsets += sums.Between(key + near, step - 3, step + 4).onset;
      described.places.push_back({step, key, onsets > kLeastLivelyOnset});
    }
  }
  return described;
}

}  // namespace timbrel
