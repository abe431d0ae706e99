#include "features/spectral/mfcc.h"

#include <cmath>
#include <numbers>

#include "absl/strings/str_format.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

double HzToMel(double hz) { return 2595 * std::log10(1 + hz / 700); }
double MelToHz(double mel) { return 700 * (std::pow(10, mel / 2595) - 1); }

// Lerch's three styles take magnitudes and an unscaled cosine sum; the others take decibels of
// power and the orthonormal transform.
bool FollowsLerch(Mfcc::Style style) {
  return style != Mfcc::Style::kLibrosa && style != Mfcc::Style::kBoatin;
}

// The ranges in Lerch's table are those of the filters' centres.
std::vector<double> FilterPoints(const Mfcc::Options& options) {
  std::vector<double> points;
  switch (options.style) {
    case Mfcc::Style::kLibrosa:
      return SlaneyMelPoints(0, options.max_frequency_hz, options.num_bands + 2);
    case Mfcc::Style::kDavisMermelstein:
      for (int i = 0; i < 22; ++i)
        points.push_back(i <= 10 ? 100.0 * i : 1000 * std::exp2((i - 10) / 5.0));
      break;
    case Mfcc::Style::kHtk:
      for (int i = -1; i < 25; ++i)
        points.push_back(MelToHz(std::lerp(HzToMel(100), HzToMel(4000), i / 23.0)));
      break;
    case Mfcc::Style::kSlaneyToolbox:
      for (int i = 0; i < 42; ++i)
        points.push_back((std::min(i, 12) + 2) * 200.0 / 3 *
                         std::pow(1.0711703, std::max(0, i - 12)));
      break;
    case Mfcc::Style::kBoatin:
      for (int i = 0; i < 29; ++i) {
        const double mel = HzToMel(8000) * i / 28;
        points.push_back(mel <= 1000 ? mel : MelToHz(mel));
      }
      break;
  }
  return points;
}

}  // namespace

absl::StatusOr<Mfcc> Mfcc::Create(const Options& options, const FrameLayout& layout) {
  if (options.num_bands < 1 || options.num_bands > 512)
    return absl::InvalidArgumentError("MFCC needs 1 to 512 bands");
  if (!(options.max_frequency_hz > 0 && options.max_frequency_hz <= layout.sample_rate_hz / 2.0)) {
    return absl::InvalidArgumentError(
        absl::StrFormat("MFCC's bands must end between 0 and %d Hz", layout.sample_rate_hz / 2));
  }
  const bool equal_area =
      options.style == Style::kLibrosa || options.style == Style::kSlaneyToolbox;
  FilterBank filters(
      FilterPoints(options),
      equal_area ? FilterBank::Normalisation::kEqualArea : FilterBank::Normalisation::kEqualHeight,
      layout);
  if (options.num_coefficients < 1 || options.num_coefficients > filters.size()) {
    return absl::InvalidArgumentError(
        absl::StrFormat("MFCC with %d bands has 1 to %d coefficients, not %d", filters.size(),
                        filters.size(), options.num_coefficients));
  }
  return Mfcc(options, std::move(filters));
}

Mfcc::Mfcc(const Options& options, FilterBank filters)
    : options_(options),
      filters_(std::move(filters)),
      cosines_(filters_.size(), options.num_coefficients) {
  const double bands = filters_.size();
  for (int j = 0; j < cosines_.cols(); ++j) {
    const double scale = FollowsLerch(options.style) ? 1 : std::sqrt((j == 0 ? 1 : 2) / bands);
    for (int b = 0; b < cosines_.rows(); ++b) {
      cosines_(b, j) =
          static_cast<float>(scale * std::cos(j * (b + 0.5) * std::numbers::pi / bands));
    }
  }
}

Matrix Mfcc::Compute(const Matrix& power) const {
  Matrix bands;
  if (FollowsLerch(options_.style)) {
    Matrix magnitude = power;
    SquareRoots(magnitude.values());
    bands = filters_.Apply(magnitude);
    ToDecibels(bands.values(), 1e-20F);
    for (float& level : bands.values()) level /= 10;
  } else {
    bands = filters_.Apply(power);
    const float floor = MaxOf(bands.values()) * std::pow(10.0F, -options_.range_db / 10);
    ToDecibels(bands.values(), std::max(floor, 1e-10F));
  }
  return Multiply(bands, cosines_);
}

std::vector<float> Mfcc::Envelope(std::span<const float> coefficients) const {
  std::vector<float> envelope(cosines_.rows());
  for (int j = 0; j < cosines_.cols(); ++j) {
    float energy = 0;
    for (int b = 0; b < cosines_.rows(); ++b) energy += cosines_(b, j) * cosines_(b, j);
    for (int b = 0; b < cosines_.rows(); ++b)
      envelope[b] += coefficients[j] * cosines_(b, j) / energy;
  }
  return envelope;
}

}  // namespace timbrel
