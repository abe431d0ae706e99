#include <algorithm>
#include <array>
#include <numeric>

#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

// Where the power off the harmonics is summed, in multiples of the pitch: under the fundamental
// (a body's knock), and where bars, bells and pans have their partials.
constexpr std::array<std::pair<double, double>, 8> kGaps = {{{0.1, 0.4},
                                                             {0.4, 0.75},
                                                             {1.25, 1.75},
                                                             {2.25, 2.8},
                                                             {3.2, 3.8},
                                                             {4.2, 5.8},
                                                             {6.2, 8.8},
                                                             {9.2, 12.8}}};

}  // namespace

// What sounds besides the harmonics, at the attack and later.
Matrix DescribeResidual(const NoteSound& sound) {
  constexpr int kLowestBin = 2;
  constexpr double kHarmonicHalfWidth = 0.2;  // In multiples of the pitch.
  constexpr float kFloorPower = 1e-6F;
  constexpr float kFlutterKneeDb = 0.3F;
  const double f0_bins = sound.f0_hz / sound.layout.bin_hz();
  const auto top_bin = static_cast<int>(kTimbreBandHz / sound.layout.bin_hz());
  Matrix frames(sound.power.rows(), kGaps.size());
  for (int g = 0; g < frames.cols(); ++g) {
    const int first = std::max(kLowestBin, static_cast<int>(kGaps[g].first * f0_bins + 0.5));
    std::vector<float> weights;
    for (int k = first; k <= top_bin && k <= kGaps[g].second * f0_bins + 0.5; ++k) {
      const double multiple = k / f0_bins;
      const bool harmonic = std::abs(multiple - std::floor(multiple + 0.5)) < kHarmonicHalfWidth;
      weights.push_back(harmonic ? 0 : 1 / kFullBinPower);
    }
    if (weights.empty()) continue;
    const std::vector<float> sums = RowDots(sound.power, weights, first);
    for (int n = 0; n < frames.rows(); ++n) frames(n, g) = sums[n];
  }
  ToDecibels(frames.values(), kFloorPower);
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(frames, window.weights, sound.layout);
    Append(row, statistics.mean);
    Append(row, statistics.attack);
    AppendCompressed(row, statistics.flutter, kFlutterKneeDb);
  });
}

Columns ResidualColumns() {
  Columns columns;
  for (const char* measure : {"level_gap", "attack_gap", "flutter_gap"})
    NumberColumns(columns, measure, 1, kGaps.size());
  return columns;
}

}  // namespace timbrel
