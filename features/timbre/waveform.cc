#include <algorithm>

#include "features/math/vector_math.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr int kOrders = 3;  // The wave, its difference and that one's.

}  // namespace

// How pulse-like the wave and its differences are, which the magnitude spectrum cannot tell: lips
// and double reeds close once a period, whereas pipes and dispersive strings spread their energy.
Matrix DescribeWaveform(const NoteSound& sound) {
  constexpr float kSkewKnee = 0.2F;
  constexpr float kKurtosisAttackKnee = 0.2F;
  constexpr float kSkewDeviationKnee = 0.03F;
  constexpr size_t kLength = size_t{2} * kNoteLayout.hop_length;
  Matrix frames(sound.power.rows(), 2 * kOrders);
  std::vector<float> wave(sound.samples.begin(), sound.samples.end());
  wave.resize(wave.size() + kLength + kOrders);
  for (int order = 0; order < kOrders; ++order) {
    // A frame is two hops, which it shares with its neighbours.
    std::vector<std::array<float, 3>> hops(std::max(2, frames.rows()));
    for (size_t h = 0; h < hops.size(); ++h)
      hops[h] = PowerSums(std::span(wave).subspan(h * kLength / 2, kLength / 2));
    for (int n = 0; n < frames.rows(); ++n) {
      const size_t h = std::max(0, n - 1);
      const float second = 1e-9F + hops[h][0] + hops[h + 1][0];
      const float third = hops[h][1] + hops[h + 1][1];
      const float fourth = hops[h][2] + hops[h + 1][2];
      frames(n, order) = std::log(std::max(1.0F, kLength * fourth / (second * second)));
      frames(n, kOrders + order) = third / second * std::sqrt(kLength / second);
    }
    for (size_t i = 0; i + 1 < wave.size(); ++i) wave[i] = wave[i + 1] - wave[i];
  }
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(frames, window.weights);
    for (int order = 0; order < kOrders; ++order) {
      row.push_back(statistics.mean[order]);
      row.push_back(
          Compress(std::abs(statistics.mean[kOrders + order]), kSkewKnee));  // Polarity is chance.
      row.push_back(Compress(statistics.attack[order], kKurtosisAttackKnee));
      row.push_back(Compress(statistics.deviation[kOrders + order], kSkewDeviationKnee));
    }
  });
}

Columns WaveformColumns() {
  Columns columns;
  for (int order = 0; order < kOrders; ++order)
    NameColumns(columns, absl::StrCat("difference_", order),
                {"kurtosis", "skew", "kurtosis_attack", "skew_deviation"});
  return columns;
}

}  // namespace timbrel
