#include "models/transcription/key_surroundings.h"

#include <cmath>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

// Each row becomes a sum of all, in which one counts less by a factor of e for each `reach` rows
// between them.
Matrix SmoothedBothWays(const Matrix& rows, float reach) {
  const float kept = std::exp(-1 / reach);
  Matrix forward = rows;
  Matrix backward = rows;
  for (int r = 1; r < rows.rows(); ++r) {
    AddScaled(forward.row(r - 1).data(), kept, forward.row(r));
    AddScaled(backward.row(rows.rows() - r).data(), kept, backward.row(rows.rows() - 1 - r));
  }
  AddScaled(backward.values().data(), 1, forward.values());
  return forward;
}

}  // namespace

std::vector<StepSurroundings> SurroundingsOf(const PitchRoll& roll) {
  constexpr std::array kFadeDbPerStep = {0.4F, 0.02F};
  constexpr float kReachSteps = 150;
  constexpr float kMiddleMidi = 60;
  constexpr float kLeastSum = 1e-7F;  // It also keeps a long silence from giving denormal numbers.
  enum Moment { kWeight, kMidi, kMidiSquared, kPurity, kOnsets, kOnsetsSquared, kMoments };
  Matrix moments(roll.size(), kMoments);
  std::vector<StepSurroundings> all(roll.size());
  for (int step = 0; step < roll.size(); ++step) {
    all[step].loudest_db.fill(PitchFrame::kFloorDb);
    moments(step, kWeight) = kLeastSum;
    for (const PitchRoll::Pitch& pitch : roll.steps[step].pitches) {
      const float weight = WeightOfOdds(pitch.sounding) * std::pow(10.0F, pitch.level_db / 20);
      const float midi = pitch.midi - kMiddleMidi;
      const float onset = WeightOfOdds(pitch.onset);
      const std::array<float, kMoments> own = {1,     midi,         midi * midi, pitch.purity_db,
                                               onset, onset * onset};
      AddScaled(own.data(), weight, moments.row(step));
      if (pitch.sounding > 0)
        all[step].loudest_db.fill(std::max(all[step].loudest_db[0], pitch.level_db));
    }
  }
  for (size_t i = 0; i < kFadeDbPerStep.size(); ++i) {
    for (int step = 1, back = roll.size() - 2; step < roll.size(); ++step, --back) {
      float& before = all[step].loudest_db[2 * i];
      float& after = all[back].loudest_db[2 * i + 1];
      before = std::max(before, all[step - 1].loudest_db[2 * i] - kFadeDbPerStep[i]);
      after = std::max(after, all[back + 1].loudest_db[2 * i + 1] - kFadeDbPerStep[i]);
    }
  }
  const Matrix sums = SmoothedBothWays(moments, kReachSteps);
  for (int step = 0; step < roll.size(); ++step) {
    const auto mean = [&](Moment moment) { return sums(step, moment) / sums(step, kWeight); };
    all[step].midi = kMiddleMidi + mean(kMidi);
    all[step].spread = std::sqrt(std::max(0.0F, mean(kMidiSquared) - mean(kMidi) * mean(kMidi)));
    all[step].purity_db = mean(kPurity);
    all[step].usual_onset = mean(kOnsetsSquared) / (mean(kOnsets) + kLeastSum);
    all[step].onset_rate = std::sqrt(mean(kOnsets));
  }
  return all;
}

Echo FindEcho(const PitchRoll& roll) {
  constexpr int kShortestDelaySteps = 4;
  constexpr float kLeastFallDb = 4;
  constexpr float kFaintestOnsetOdds = -3;
  constexpr float kWeightOfAnOnset = 2;  // So that one pair of notes makes no echo yet.
  std::vector<std::pair<int, const PitchRoll::Pitch*>> onsets;
  std::array<float, Echo::kLongestDelaySteps + 1> echoes{};
  float total = kWeightOfAnOnset;
  for (int step = 0; step < roll.size(); ++step) {
    std::erase_if(onsets,
                  [&](const auto& onset) { return onset.first < step - Echo::kLongestDelaySteps; });
    for (const PitchRoll::Pitch& pitch : roll.steps[step].pitches) {
      if (pitch.onset < kFaintestOnsetOdds) continue;
      const float weight = WeightOfOdds(pitch.onset);
      for (const auto& [then, earlier] : onsets) {
        // A player's repeated notes are as often louder as softer, so those cancel.
        if (std::abs(earlier->bin - pitch.bin) <= 1)
          echoes[step - then] += std::copysign(std::sqrt(weight * WeightOfOdds(earlier->onset)),
                                               earlier->level_db - pitch.level_db - kLeastFallDb);
      }
      total += weight;
      onsets.emplace_back(step, &pitch);
    }
  }
  const auto most = std::max_element(echoes.begin() + kShortestDelaySteps, echoes.end());
  return {static_cast<int>(most - echoes.begin()), std::max(0.0F, *most) / total};
}

}  // namespace timbrel
