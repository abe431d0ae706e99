#include "models/studies/similarity.h"

#include <cmath>
#include <numeric>

#include "audio/excerpt.h"
#include "features/spectral/cqt_deconvolution.h"
#include "features/spectral/mfcc.h"

namespace timbrel {
namespace {

std::vector<float> UnitVector(const Matrix& feature) {
  std::vector<float> vector(feature.values().begin(), feature.values().end());
  const auto length = static_cast<float>(std::sqrt(CosineOfUnitVectors(vector, vector)));
  for (float& value : vector) value /= std::max(length, 1e-30F);
  return vector;
}

}  // namespace

absl::StatusOr<SoundPrint> MakeSoundPrint(std::span<const float> clip) {
  static const Cqt kCqt = *Cqt::Create({});
  static const CqtDeconvolution kDeconvolution = *CqtDeconvolution::Create({});
  static const Stft kStft = *Stft::Create({});
  static const Mfcc kMfcc = *Mfcc::Create({}, kStft.layout());
  // The paper's clips start at once, last 4 s and are loud; this makes any clip like them.
  constexpr size_t kLength = size_t{4} * kDefaultSampleRateHz;
  constexpr float kLevel = 0.25F;
  std::optional<Excerpt> excerpt = FindExcerpt(clip, kLength);
  if (!excerpt) return absl::InvalidArgumentError("the clip is silent");
  excerpt->samples.resize(kLength);
  for (float& sample : excerpt->samples) sample *= kLevel;
  return SoundPrint{UnitVector(kDeconvolution.Coefficients(kCqt.Power(excerpt->samples))),
                    UnitVector(kMfcc.Compute(kStft.Power(excerpt->samples)))};
}

double CosineOfUnitVectors(std::span<const float> a, std::span<const float> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void GroupSimilarity::Add(int group, std::span<const float> unit_vector) {
  sums_[group].resize(unit_vector.size());
  for (size_t i = 0; i < unit_vector.size(); ++i) sums_[group][i] += unit_vector[i];
  ++counts_[group];
}

Matrix GroupSimilarity::Means() const {
  const int size = static_cast<int>(sums_.size());
  Matrix means(size, size);
  for (int a = 0; a < size; ++a) {
    for (int b = a; b < size; ++b) {
      const double own_pairs = a == b ? counts_[a] : 0;
      const double pairs = static_cast<double>(counts_[a]) * counts_[b] - own_pairs;
      const double mean =
          pairs > 0 ? (std::inner_product(sums_[a].begin(), sums_[a].end(), sums_[b].begin(), 0.0) -
                       own_pairs) /
                          pairs
                    : NAN;
      means(a, b) = means(b, a) = static_cast<float>(mean);
    }
  }
  return means;
}

SelfAndCross SummariseGroup(const Matrix& means, int group) {
  double count = 0;
  double sum = 0;
  double squares = 0;
  for (int other = 0; other < means.cols(); ++other) {
    const double value = means(group, other);
    if (other == group || std::isnan(value)) continue;
    ++count;
    sum += value;
    squares += value * value;
  }
  const double mean = count > 0 ? sum / count : NAN;
  return {means(group, group), mean, std::sqrt(std::abs(squares / count - mean * mean))};
}

}  // namespace timbrel
