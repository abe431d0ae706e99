#include <algorithm>
#include <array>

#include "features/math/vector_math.h"
#include "features/spectral/filter_bank.h"
#include "features/spectral/per_rate.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr FrameLayout kAttackLayout = {.fft_length = 256, .hop_length = 64};
// The corners of five overlapping triangular bands.
constexpr std::array<double, 7> kAttackPointsHz = {0, 200, 600, 1300, 2600, 4800, kTimbreBandHz};
// The frame at which each stage of the attack ends.
constexpr std::array kStageEnds = {2, 5, 10, 20, 38};
constexpr int kStages = kStageEnds.size();
constexpr size_t kAttackSamples = 2600;  // Enough for the last stage's frames.

}  // namespace

// The first 150 ms in five bands at a fine time resolution: the hammer, pick, breath or bow.
Matrix DescribeAttack(const NoteSound& sound) {
  constexpr float kSilentBandPower = 1e-3F;
  constexpr float kStageFloorShare = 1e-5F;  // Of the loudest stage's power.
  constexpr float kStepKneeDb = 2;
  static const Stft kStft = *Stft::Create(kAttackLayout);
  const int rate_hz = sound.layout.sample_rate_hz;
  const FilterBank& filters = OncePerRate(rate_hz, [&] {
    return FilterBank(kAttackPointsHz, FilterBank::Normalisation::kEqualHeight,
                      kAttackLayout.At(rate_hz));
  });
  const Matrix bands = filters.Apply(
      kStft.Power(sound.samples.first(std::min(sound.samples.size(), kAttackSamples))));

  Matrix stages(bands.cols(), kStages);
  std::vector<float> features;
  for (int b = 0; b < bands.cols(); ++b) {
    float moment = 0;
    float total = kSilentBandPower;
    for (int stage = 0, first = 0; stage < kStages; first = kStageEnds[stage++]) {
      for (int n = first; n < kStageEnds[stage]; ++n) {
        const float power = bands(std::min(n, bands.rows() - 1), b);
        stages(b, stage) += power / static_cast<float>(kStageEnds[stage] - first);
        moment += power * static_cast<float>(n + 1);
        total += power;
      }
    }
    features.push_back(std::log(1 + moment / total));
  }
  ToDecibels(stages.values(), kStageFloorShare * MaxOf(stages.values()) + 1e-12F);
  for (int b = 0; b < bands.cols(); ++b) {
    for (int stage = 0; stage + 1 < kStages; ++stage)
      features.push_back(Compress(stages(b, stage) - stages(b, stage + 1), kStepKneeDb));
  }
  return ForEachWindow(sound,
                       [&](const NoteSound::Window&, std::vector<float>& row) { row = features; });
}

Columns AttackColumns() {
  constexpr int kNumBands = kAttackPointsHz.size() - 2;
  Columns columns;
  NumberColumns(columns, "centre_time_band", 1, kNumBands);
  for (int band = 1; band <= kNumBands; ++band)
    NumberColumns(columns, absl::StrCat("band_", band, "_fall_after_stage"), 1, kStages - 1);
  return columns;
}

}  // namespace timbrel
