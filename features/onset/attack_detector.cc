#include "features/onset/attack_detector.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr FrameLayout kAttackLayout = {.fft_length = AttackDetector::kFrameLength,
                                       .hop_length = AttackDetector::kHopLength};
constexpr int kAttackBands = 24;
constexpr float kQuietDb = -100;
constexpr double kTopBandHz = 7200;
// How many hops of the level, and of the bands' levels, are remembered.
constexpr size_t kLevelMemory = 9;
constexpr size_t kBandMemory = 7;
// An attack raises the level, or the bands' mean level, by the first of these plus the second times
// what is usual for the sound.
constexpr float kLeastRiseDb = 6.25;
constexpr float kSwingFactor = 1.25;
constexpr float kLeastNoveltyDb = 3;
constexpr float kNoveltyFactor = 2;
// The share by which each hop moves the running means of what is usual.
constexpr float kAdaptationRate = 0.05F;
// An attack is dated back to where the level had made this share of its rise.
constexpr float kOnsetShareOfRise = 0.3F;

}  // namespace

AttackDetector::AttackDetector()
    : stft_(*Stft::Create(kAttackLayout)),
      bands_(SlaneyMelPoints(0, kTopBandHz, kAttackBands + 2),
             FilterBank::Normalisation::kEqualHeight, kAttackLayout),
      buffer_(stft_.fft()),
      levels_(kLevelMemory, kQuietDb),
      past_bands_(kBandMemory, std::vector<float>(kAttackBands, kQuietDb)) {}

// Returns the bands' mean rise over the highest level that each, or a neighbour, had a moment ago.
// Vibrato only moves power to a neighbour, and so adds nothing (after Boeck and Widmer, 2013).
float AttackDetector::Novelty(std::vector<float> bands_db) {
  constexpr float kRangeDb = 55;
  constexpr float kNeighbourDiscountDb = 6;
  const float floor = std::ranges::max(bands_db) - kRangeDb;
  float sum = 0;
  for (int b = 0; b < kAttackBands; ++b) {
    float before = floor;
    for (size_t past = 0; past + 2 < kBandMemory; ++past) {
      before =
          std::max({before, past_bands_[past][b],
                    past_bands_[past][std::max(0, b - 1)] - kNeighbourDiscountDb,
                    past_bands_[past][std::min(kAttackBands - 1, b + 1)] - kNeighbourDiscountDb});
    }
    sum += std::max(0.0F, bands_db[b] - before);
  }
  past_bands_.pop_front();
  past_bands_.push_back(std::move(bands_db));
  return sum / kAttackBands;
}

AttackDetector::Step AttackDetector::Next(std::span<const float> frame) {
  stft_.Transform(frame, kFrameLength / 2, buffer_);
  Matrix power(1, kAttackLayout.num_bins());
  buffer_.Power(power.values());
  // Scales the bins so that they sum to the frame's mean square.
  for (float& value : power.values()) value *= 16.0F / (3 * kFrameLength * kFrameLength);
  Step step{.level_db = std::max(kQuietDb, 10 * std::log10(std::reduce(power.values().begin(),
                                                                       power.values().end()) +
                                                           1e-20F))};
  Matrix bands = bands_.Apply(power);
  ToDecibels(bands.values(), 1e-10F);
  const float novelty = Novelty({bands.values().begin(), bands.values().end()});

  const float lowest = std::ranges::min(levels_);
  const float rise = step.level_db - lowest;
  // Both thresholds follow the sound, because tremolo and low notes swing by themselves.
  const bool louder = rise > kLeastRiseDb + kSwingFactor * usual_swing_;
  const bool novel = novelty > kLeastNoveltyDb + kNoveltyFactor * usual_novelty_ &&
                     step.level_db > levels_[kLevelMemory - 3] - 1;
  if ((louder || novel) && !rising_) {
    step.attack_hops_ago = 0;
    while (louder &&
           levels_[kLevelMemory - 1 - step.attack_hops_ago] > lowest + kOnsetShareOfRise * rise)
      ++step.attack_hops_ago;
  }
  rising_ = louder || novel ||
            (rising_ && rise > kLeastRiseDb / 2 && step.level_db > levels_[kLevelMemory - 2]);
  if (!rising_) {
    usual_novelty_ += kAdaptationRate * (novelty - usual_novelty_);
    usual_swing_ += kAdaptationRate * (std::max(0.0F, rise) - usual_swing_);
  }
  levels_.pop_front();
  levels_.push_back(step.level_db);
  return step;
}

}  // namespace timbrel
