#include "features/timbre/frame_statistics.h"

#include <algorithm>

namespace timbrel {

FrameStatistics::FrameStatistics(const Matrix& frames, std::span<const float> weights)
    : mean(frames.cols()),
      slope(frames.cols()),
      deviation(frames.cols()),
      flutter(frames.cols()),
      attack(frames.cols()) {
  constexpr int kAttackFrames = 3;
  const int count = static_cast<int>(weights.size());
  const int cols = frames.cols();
  const auto time_s = [](int n) { return static_cast<float>(n * kNoteLayout.hop_s()); };
  float centre = 0;
  for (int n = 0; n < count; ++n) centre += weights[n] * time_s(n);
  float spread = 1e-6F;
  for (int n = 0; n < count; ++n) {
    const float offset = time_s(n) - centre;
    spread += weights[n] * offset * offset;
    for (int c = 0; c < cols; ++c) mean[c] += weights[n] * frames(n, c);
    for (int c = 0; c < cols; ++c) slope[c] += weights[n] * offset * frames(n, c);
  }
  for (float& value : slope) value /= spread;
  for (int n = 0; n < count; ++n) {
    const float offset = time_s(n) - centre;
    for (int c = 0; c < cols; ++c) {
      const float residual = frames(n, c) - mean[c] - slope[c] * offset;
      deviation[c] += weights[n] * residual * residual;
    }
  }
  float late_weight = 1e-6F;
  for (int n = kAttackFrames; n + 1 < count; ++n) {
    late_weight += weights[n];
    for (int c = 0; c < cols; ++c)
      flutter[c] += weights[n] * std::abs(frames(n - 1, c) - 2 * frames(n, c) + frames(n + 1, c));
  }
  const int early = std::min(count, kAttackFrames);
  for (int c = 0; c < cols; ++c) {
    deviation[c] = std::sqrt(deviation[c]);
    flutter[c] /= late_weight;
    for (int n = 0; n < early; ++n)
      attack[c] += (frames(n, c) - mean[c]) / static_cast<float>(early);
  }
}

}  // namespace timbrel
