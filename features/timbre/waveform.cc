#include <algorithm>

#include "features/math/vector_math.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr int kOrders = 3;  // The wave, its difference and that one's.

// PowerSums() of each order.
using HopSums = std::array<std::array<float, 3>, kOrders>;

// Of the first hop of `samples`, after which there is silence.
HopSums SumsOfHop(std::span<const float> samples) {
  constexpr size_t kWaveformHop = kNoteLayout.hop_length;
  std::array<float, kWaveformHop + kOrders + 2> wave{};
  std::copy_n(samples.begin(), std::min(samples.size(), wave.size()), wave.begin());
  HopSums sums;
  for (int order = 0;; ++order) {
    sums[order] = PowerSums(std::span(wave).first(kWaveformHop));
    if (order + 1 == kOrders) return sums;
    for (size_t i = 0; i + 1 < wave.size(); ++i) wave[i] = wave[i + 1] - wave[i];
  }
}

}  // namespace

// How pulse-like the wave and its differences are, which the magnitude spectrum cannot tell: lips
// and double reeds close once a period, whereas pipes and dispersive strings spread their energy.
Matrix DescribeWaveform(const NoteSound& sound) {
  constexpr float kSkewKnee = 0.2F;
  constexpr float kKurtosisAttackKnee = 0.2F;
  constexpr float kSkewDeviationKnee = 0.03F;
  constexpr size_t kLength = size_t{2} * kNoteLayout.hop_length;
  Matrix frames(sound.power.rows(), 2 * kOrders);
  // A frame is two hops, which it shares with its neighbours.
  std::vector<HopSums> hops(std::max(2, frames.rows()));
  for (size_t h = 0; h < hops.size(); ++h)
    hops[h] = SumsOfHop(sound.samples.subspan(std::min(h * kLength / 2, sound.samples.size())));
  for (int order = 0; order < kOrders; ++order) {
    for (int n = 0; n < frames.rows(); ++n) {
      const size_t h = std::max(0, n - 1);
      const float second = 1e-9F + hops[h][order][0] + hops[h + 1][order][0];
      const float third = hops[h][order][1] + hops[h + 1][order][1];
      const float fourth = hops[h][order][2] + hops[h + 1][order][2];
      frames(n, order) = std::log(std::max(1.0F, kLength * fourth / (second * second)));
      frames(n, kOrders + order) = third / second * std::sqrt(kLength / second);
    }
  }
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(frames, window.weights, sound.layout);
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
