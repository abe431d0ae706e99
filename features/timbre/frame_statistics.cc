#include "features/timbre/frame_statistics.h"

#include <algorithm>

#include "features/math/products.h"

namespace timbrel {

FrameStatistics::FrameStatistics(const Matrix& frames, std::span<const float> weights,
                                 const FrameLayout& layout)
    : mean(frames.cols()),
      slope(frames.cols()),
      deviation(frames.cols()),
      flutter(frames.cols()),
      attack(frames.cols()) {
  constexpr int kAttackFrames = 3;
  const int count = static_cast<int>(weights.size());
  const int cols = frames.cols();
  const auto time_s = [&](int n) { return static_cast<float>(n * layout.hop_s()); };
  float centre = 0;
  for (int n = 0; n < count; ++n) centre += weights[n] * time_s(n);
  // The mean and the slope are weighted sums of the frames: one small matrix product.
  Matrix mix(2, frames.rows());
  float spread = 1e-6F;
  for (int n = 0; n < count; ++n) {
    mix(0, n) = weights[n];
    mix(1, n) = weights[n] * (time_s(n) - centre);
    spread += mix(1, n) * (time_s(n) - centre);
  }
  const Matrix sums = Multiply(mix, frames);
  for (int c = 0; c < cols; ++c) {
    mean[c] = sums(0, c);
    slope[c] = sums(1, c) / spread;
  }
  float late_weight = 1e-6F;
  for (int n = 0; n < count; ++n) {
    const float offset = time_s(n) - centre;
    const float weight = weights[n];
    const float* row = frames.row(n).data();
#pragma omp simd
    for (int c = 0; c < cols; ++c) {
      const float residual = row[c] - mean[c] - slope[c] * offset;
      deviation[c] += weight * residual * residual;
    }
    if (n < kAttackFrames || n + 1 >= count) continue;
    late_weight += weight;
#pragma omp simd
    for (int c = 0; c < cols; ++c)
      flutter[c] += weight * std::abs(row[c - cols] - 2 * row[c] + row[c + cols]);
  }
  const int early = std::min(count, kAttackFrames);
  for (int c = 0; c < cols; ++c) {
    deviation[c] = std::sqrt(deviation[c]);
    flutter[c] /= late_weight;
    for (int n = 0; n < early; ++n)
      attack[c] += (frames(n, c) - mean[c]) / static_cast<float>(early);
  }
}

float ModulationDepth(std::span<const float> track, const NoteSound::Window& window, int lag) {
  constexpr int kSkippedFrames = 2;
  float sum = 0;
  float total = 1e-6F;
  for (int n = kSkippedFrames + lag; n + lag < window.num_frames(); ++n) {
    const float weight = std::min(window.weights[n - lag], window.weights[n + lag]);
    sum += weight * std::abs(track[n - lag] - 2 * track[n] + track[n + lag]);
    total += weight;
  }
  return sum / total;
}

}  // namespace timbrel
