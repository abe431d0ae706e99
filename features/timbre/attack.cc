#include <algorithm>
#include <array>

#include "features/math/vector_math.h"
#include "features/spectral/filter_bank.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {

// The first 150 ms in five bands at a fine time resolution: the hammer, pick, breath or bow.
Matrix DescribeAttack(const NoteSound& sound) {
  constexpr FrameLayout kLayout = {.fft_length = 256, .hop_length = 64};
  constexpr int kFrames = 38;
  static const Stft kStft = *Stft::Create(kLayout);
  static constexpr std::array<double, 7> kPointsHz = {0, 200, 600, 1300, 2600, 4800, kTimbreBandHz};
  static const FilterBank kBands(kPointsHz, FilterBank::Normalisation::kEqualHeight, kLayout);
  const Matrix bands =
      kBands.Apply(kStft.Power(sound.samples.first(std::min<size_t>(sound.samples.size(), 2600))));

  constexpr std::array kStageEnds = {2, 5, 10, 20, kFrames};
  constexpr int kStages = kStageEnds.size();
  Matrix stages(bands.cols(), kStages);
  std::vector<float> features;
  for (int b = 0; b < bands.cols(); ++b) {
    float moment = 0;
    float total = 1e-3F;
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
  ToDecibels(stages.values(), 1e-5F * MaxOf(stages.values()) + 1e-12F);
  for (int b = 0; b < bands.cols(); ++b) {
    for (int stage = 0; stage + 1 < kStages; ++stage)
      features.push_back(Compress(stages(b, stage) - stages(b, stage + 1), 2));
  }
  return ForEachWindow(sound,
                       [&](const NoteSound::Window&, std::vector<float>& row) { row = features; });
}

}  // namespace timbrel
