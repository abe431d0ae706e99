#include <algorithm>
#include <array>
#include <numeric>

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
  constexpr int kLeastVectorRun = 16;
  constexpr float kFloorPower = 1e-6F;
  constexpr float kFlutterKneeDb = 0.3F;
  const double f0_bins = sound.f0_hz / kNoteLayout.bin_hz();
  const auto top_bin = static_cast<int>(kTimbreBandHz / kNoteLayout.bin_hz());
  Matrix frames(sound.power.rows(), kGaps.size());
  for (int g = 0; g < frames.cols(); ++g) {
    std::vector<std::pair<int, int>> runs;  // The first bin and the count.
    for (int k = std::max(kLowestBin, static_cast<int>(kGaps[g].first * f0_bins + 0.5));
         k <= top_bin && k <= kGaps[g].second * f0_bins + 0.5; ++k) {
      const double multiple = k / f0_bins;
      if (std::abs(multiple - std::round(multiple)) < kHarmonicHalfWidth) continue;
      if (runs.empty() || runs.back().first + runs.back().second != k) runs.emplace_back(k, 0);
      ++runs.back().second;
    }
    for (int n = 0; n < frames.rows(); ++n) {
      float sum = 0;
      for (const auto& [first, count] : runs) {
        const auto run = sound.power.row(n).subspan(first, count);
        sum += count < kLeastVectorRun ? std::reduce(run.begin(), run.end()) : SumOf(run);
      }
      frames(n, g) = sum / kFullBinPower;
    }
  }
  ToDecibels(frames.values(), kFloorPower);
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(frames, window.weights);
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
