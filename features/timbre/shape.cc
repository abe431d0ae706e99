#include <algorithm>

#include "features/math/vector_math.h"
#include "features/spectral/spectral_shape.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {

// Lerch's centroid, spread, roll-off and flux on log scales, and how they move.
Matrix DescribeShape(const NoteSound& sound) {
  const auto bins = static_cast<size_t>(kTimbreBandHz / kNoteLayout.bin_hz());
  const float noise = 1e-3F * std::sqrt(kFullBinPower);
  Matrix frames(sound.power.rows(), 4);
  std::vector<float> magnitude(bins);
  std::vector<float> previous(bins);
  for (int n = 0; n < frames.rows(); ++n) {
    const std::span<const float> power = sound.power.row(n).first(bins);
    std::ranges::copy(power, magnitude.begin());
    SquareRoots(magnitude);
    for (float& value : magnitude) value = std::max(0.0F, value - noise);
    const float centroid = SpectralCentroid(magnitude);
    frames(n, 0) = centroid;
    frames(n, 1) = SpectralSpread(magnitude, centroid);
    frames(n, 2) = SpectralCentroid(power);
    frames(n, 3) =
        1e3F * SpectralFlux(magnitude, previous) * std::pow(10.0F, -sound.frame_db[n] / 20);
    std::swap(magnitude, previous);
  }
  ToDecibels(frames.values(), 1);
  const auto pitch_db = static_cast<float>(10 * std::log10(sound.f0_hz / kNoteLayout.bin_hz()));
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(frames, window.weights);
    Append(row, statistics.mean);
    for (const int column : {0, 1, 2})
      row.push_back(Compress(statistics.mean[column] - pitch_db, 2));
    AppendCompressed(row, statistics.deviation, 0.05F);
    AppendCompressed(row, statistics.flutter, 0.005F);
    AppendCompressed(row, statistics.slope, 0.5F);
    AppendCompressed(row, statistics.attack, 0.3F);
  });
}

}  // namespace timbrel
