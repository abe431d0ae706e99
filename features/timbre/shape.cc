#include <algorithm>
#include <array>

#include "features/math/spectrum_math.h"
#include "features/math/vector_math.h"
#include "features/spectral/spectral_shape.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

// The first three are frequencies.
constexpr std::array kShapes = {"centroid", "spread", "power_centroid", "flux"};

}  // namespace

// Lerch's centroid, spread and flux on log scales, and how they move.
Matrix DescribeShape(const NoteSound& sound) {
  constexpr float kNoiseShare = 1e-3F;  // Of a full bin's magnitude.
  constexpr float kFluxGain = 1e3F;     // Lifts the flux over the logarithm's floor of 1.
  constexpr float kOverPitchKneeDb = 2;
  constexpr float kDeviationKneeDb = 0.05F;
  constexpr float kFlutterKneeDb = 0.005F;
  constexpr float kSlopeKneeDbPerS = 0.5F;
  constexpr float kAttackKneeDb = 0.3F;
  const auto bins = static_cast<size_t>(kTimbreBandHz / sound.layout.bin_hz());
  const float noise = kNoiseShare * std::sqrt(kFullBinPower);
  Matrix frames(sound.power.rows(), kShapes.size());
  std::vector<float> magnitude(bins);
  for (int n = 0; n < frames.rows(); ++n) {
    const SpectrumSums sums = StepMagnitudes(sound.power.row(n).data(), noise, magnitude);
    const float centroid = sums.magnitude > 0 ? sums.magnitude_moment / sums.magnitude : 0;
    frames(n, 0) = centroid;
    frames(n, 1) = SpectralSpread(magnitude, centroid);
    frames(n, 2) = sums.power > 0 ? sums.power_moment / sums.power : 0;
    const float flux = std::sqrt(sums.change) / static_cast<float>(bins);
    frames(n, 3) = kFluxGain * flux * std::pow(10.0F, -sound.frame_db[n] / 20);
  }
  ToDecibels(frames.values(), 1);
  const auto pitch_db = static_cast<float>(10 * std::log10(sound.f0_hz / sound.layout.bin_hz()));
  return ForEachWindow(sound, [&](const NoteSound::Window& window, std::vector<float>& row) {
    const FrameStatistics statistics(frames, window.weights, sound.layout);
    Append(row, statistics.mean);
    for (const int column : {0, 1, 2})
      row.push_back(Compress(statistics.mean[column] - pitch_db, kOverPitchKneeDb));
    AppendCompressed(row, statistics.deviation, kDeviationKneeDb);
    AppendCompressed(row, statistics.flutter, kFlutterKneeDb);
    AppendCompressed(row, statistics.slope, kSlopeKneeDbPerS);
    AppendCompressed(row, statistics.attack, kAttackKneeDb);
  });
}

Columns ShapeSetColumns() {
  Columns columns;
  NameColumns(columns, "mean", kShapes);
  NameColumns(columns, "over_pitch", std::span(kShapes).first(3));
  for (const char* measure : {"deviation", "flutter", "slope", "attack"})
    NameColumns(columns, measure, kShapes);
  return columns;
}

}  // namespace timbrel
