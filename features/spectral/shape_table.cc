#include "features/spectral/shape_table.h"

#include <array>
#include <cmath>

#include "absl/strings/str_format.h"
#include "features/math/vector_math.h"
#include "features/spectral/spectral_shape.h"

namespace timbrel {

const std::vector<std::string>& ShapeColumns() {
  static const auto* const kColumns =
      new std::vector<std::string>{"rolloff_hz",  "rolloff_power_hz",  "flux",
                                   "flux_beta",   "flux_deviation",    "flux_log",
                                   "centroid_hz", "centroid_power_hz", "centroid_log_octaves",
                                   "spread_hz",   "spread_power_hz",   "spread_log_octaves",
                                   "decrease",    "decrease_band"};
  return *kColumns;
}

absl::StatusOr<Matrix> ComputeShapes(const Matrix& power, const FrameLayout& layout,
                                     const ShapeOptions& options) {
  if (!(options.rolloff_fraction > 0 && options.rolloff_fraction <= 1)) {
    return absl::InvalidArgumentError("the roll-off's fraction must lie between 0 and 1");
  }
  if (!(options.flux_beta >= 0.25 && options.flux_beta <= 8))
    return absl::InvalidArgumentError("the flux's beta must be 0.25 to 8");
  if (!(options.min_frequency_hz > 0 && options.min_frequency_hz < options.max_frequency_hz &&
        options.max_frequency_hz <= layout.sample_rate_hz / 2.0)) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "the band must run upwards, between 0 and %d Hz", layout.sample_rate_hz / 2));
  }
  const int bins = layout.fft_length / 2;
  const int first = static_cast<int>(std::ceil(options.min_frequency_hz / layout.bin_hz()));
  const int last = std::min(bins - 1, static_cast<int>(options.max_frequency_hz / layout.bin_hz()));
  const auto hz = static_cast<float>(layout.bin_hz());
  const auto fraction = static_cast<float>(options.rolloff_fraction);
  Matrix shapes;
  std::vector<float> previous;
  for (int n = 0; n < power.rows(); ++n) {
    const std::span<const float> squares = power.row(n).first(bins);
    std::vector<float> magnitude(squares.begin(), squares.end());
    SquareRoots(magnitude);
    if (n == 0) previous = magnitude;
    const float centroid = SpectralCentroid(magnitude);
    const float power_centroid = SpectralCentroid(squares);
    const LogMoments log = LogFrequencyMoments(squares, layout.bin_hz(), options.min_frequency_hz);
    shapes.AppendRow(std::array{
        hz * SpectralRolloff(magnitude, fraction), hz * SpectralRolloff(squares, fraction),
        SpectralFlux(magnitude, previous),
        SpectralFlux(magnitude, previous, static_cast<float>(options.flux_beta)),
        SpectralFluxDeviation(magnitude, previous), SpectralLogFlux(magnitude, previous),
        hz * centroid, hz * power_centroid, log.centroid, hz * SpectralSpread(magnitude, centroid),
        hz * SpectralSpread(squares, power_centroid), log.spread, SpectralDecrease(magnitude),
        SpectralDecrease(magnitude, first, last)});
    previous = std::move(magnitude);
  }
  return shapes;
}

}  // namespace timbrel
