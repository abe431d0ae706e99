#include "features/spectral/filter_bank.h"

#include <algorithm>
#include <cmath>

#include "features/math/products.h"

namespace timbrel {
namespace {

constexpr int kFiltersPerBlock = 16;

}  // namespace

std::vector<double> SlaneyMelPoints(double low_hz, double high_hz, int count) {
  constexpr double kKneeMel = 15;
  constexpr double kKneeHz = 1000;
  const double log_step = std::log(6.4) / 27;
  const auto to_mel = [&](double hz) {
    return hz < kKneeHz ? hz * kKneeMel / kKneeHz : kKneeMel + std::log(hz / kKneeHz) / log_step;
  };
  std::vector<double> points(count);
  for (int i = 0; i < count; ++i) {
    const double mel = std::lerp(to_mel(low_hz), to_mel(high_hz), i / (count - 1.0));
    points[i] =
        mel < kKneeMel ? mel * kKneeHz / kKneeMel : kKneeHz * std::exp(log_step * (mel - kKneeMel));
  }
  return points;
}

FilterBank::FilterBank(std::span<const double> points_hz, Normalisation normalisation,
                       const FrameLayout& layout)
    : centres_hz_(points_hz.begin() + 1, points_hz.end() - 1) {
  const auto bin_of = [&](double hz) {
    return std::clamp(static_cast<int>(hz / layout.bin_hz()), 0, layout.num_bins() - 1);
  };
  for (int first = 0; first < size(); first += kFiltersPerBlock) {
    const int count = std::min(kFiltersPerBlock, size() - first);
    const int first_bin = bin_of(points_hz[first]);
    Matrix weights(bin_of(points_hz[first + count + 1]) - first_bin + 1, kFiltersPerBlock);
    for (int f = 0; f < count; ++f) {
      const double low = points_hz[first + f];
      const double centre = points_hz[first + f + 1];
      const double high = points_hz[first + f + 2];
      const double height = normalisation == Normalisation::kEqualArea ? 2 / (high - low) : 1;
      for (int k = 0; k < weights.rows(); ++k) {
        const double hz = (first_bin + k) * layout.bin_hz();
        const double slope = std::min((hz - low) / (centre - low), (high - hz) / (high - centre));
        weights(k, f) = static_cast<float>(height * std::max(0.0, slope));
      }
    }
    blocks_.push_back({first_bin, std::move(weights)});
  }
}

Matrix FilterBank::Apply(const Matrix& spectrogram) const {
  Matrix bands(spectrogram.rows(), size());
  std::vector<const float*> rows(spectrogram.rows());
  int first = 0;
  for (const Block& block : blocks_) {
    for (int n = 0; n < bands.rows(); ++n) rows[n] = &spectrogram.row(n)[block.first_bin];
    const Matrix part = Multiply(rows, block.weights);
    const int count = std::min(kFiltersPerBlock, size() - first);
    for (int n = 0; n < bands.rows(); ++n) std::copy_n(part.row(n).data(), count, &bands(n, first));
    first += count;
  }
  return bands;
}

}  // namespace timbrel
