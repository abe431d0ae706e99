#include "features/spectral/spectral_shape.h"

#include <algorithm>
#include <cmath>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

// The sum of term(k) over `first` <= k < `end`.
template <typename Term>
float SumOverBins(int first, size_t end, const Term& term) {
  const int stop = static_cast<int>(end);
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (int k = first; k < stop; ++k) sum += term(k);
  return sum;
}

// The mean of value(k), weighted by the spectrum from bin `first` on.
template <typename Value>
float SpectralMean(std::span<const float> spectrum, int first, const Value& value) {
  const float total = SumOverBins(first, spectrum.size(), [&](int k) { return spectrum[k]; });
  if (total <= 0) return 0;
  return SumOverBins(first, spectrum.size(),
                     [&](int k) { return value(static_cast<float>(k)) * spectrum[k]; }) /
         total;
}

float Squared(float x) { return x * x; }

}  // namespace

float SpectralRolloff(std::span<const float> spectrum, float fraction) {
  double remaining = 0;
  for (const float value : spectrum) remaining += value;
  remaining *= fraction;
  size_t k = 0;
  while (k + 1 < spectrum.size() && (remaining -= spectrum[k]) > 0) ++k;
  return static_cast<float>(k);
}

float SpectralCentroid(std::span<const float> spectrum) {
  const auto [total, first, second] = IndexMoments(spectrum, 0);
  return total > 0 ? first / total : 0;
}

float SpectralSpread(std::span<const float> spectrum, float centroid) {
  const auto [total, first, second] = IndexMoments(spectrum, centroid);
  return total > 0 ? std::sqrt(second / total) : 0;
}

LogMoments LogFrequencyMoments(std::span<const float> power, double bin_hz, double min_hz) {
  const int first = std::max(1, static_cast<int>(std::ceil(min_hz / bin_hz)));
  const auto octaves = [step = static_cast<float>(bin_hz / 1000)](float k) {
    return std::log2(k * step);
  };
  const float centroid = SpectralMean(power, first, octaves);
  return {centroid, std::sqrt(SpectralMean(
                        power, first, [&](float k) { return Squared(octaves(k) - centroid); }))};
}

float SpectralDecrease(std::span<const float> magnitude) {
  return SpectralDecrease(magnitude, 1, static_cast<int>(magnitude.size()) - 1);
}

float SpectralDecrease(std::span<const float> magnitude, int first, int last) {
  const float total = SumOverBins(first, last + 1, [&](int k) { return magnitude[k]; });
  if (total <= 0) return 0;
  return SumOverBins(
             first, last + 1,
             [&](int k) { return (magnitude[k] - magnitude[first - 1]) / static_cast<float>(k); }) /
         total;
}

float SpectralFlux(std::span<const float> magnitude, std::span<const float> previous, float beta) {
  const auto bins = static_cast<float>(magnitude.size());
  if (beta == 2) {
    return std::sqrt(SumOverBins(0, magnitude.size(),
                                 [&](int k) { return Squared(magnitude[k] - previous[k]); })) /
           bins;
  }
  double sum = 0;
  for (size_t k = 0; k < magnitude.size(); ++k)
    sum += std::pow(static_cast<double>(std::abs(magnitude[k] - previous[k])), beta);
  return static_cast<float>(std::pow(sum, 1 / beta)) / bins;
}

float SpectralFluxDeviation(std::span<const float> magnitude, std::span<const float> previous) {
  const auto bins = static_cast<float>(magnitude.size());
  const float mean =
      SumOverBins(0, magnitude.size(), [&](int k) { return magnitude[k] - previous[k]; }) / bins;
  return std::sqrt(SumOverBins(0, magnitude.size(),
                               [&](int k) { return Squared(magnitude[k] - previous[k] - mean); }) /
                   bins);
}

float SpectralLogFlux(std::span<const float> magnitude, std::span<const float> previous) {
  constexpr float kFloor = 1e-10F;
  const float sum = SumOverBins(0, magnitude.size(), [&](int k) {
    return std::log2(std::max(magnitude[k], kFloor) / std::max(previous[k], kFloor));
  });
  return sum / static_cast<float>(magnitude.size());
}

}  // namespace timbrel
