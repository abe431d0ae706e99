#include "features/spectral/cqt_deconvolution.h"

#include <cmath>
#include <numbers>

#include "absl/strings/str_format.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"

namespace timbrel {

absl::StatusOr<CqtDeconvolution> CqtDeconvolution::Create(const Cqt::Options& cqt,
                                                          int num_coefficients) {
  if (num_coefficients < 1 || num_coefficients > 256 ||
      std::lround(cqt.bins_per_octave * std::log2(num_coefficients)) >= cqt.num_bins) {
    return absl::InvalidArgumentError(
        absl::StrFormat("cannot take %d coefficients from %d CQT bins; ask for 1 to 256 harmonics "
                        "that lie within them",
                        num_coefficients, cqt.num_bins));
  }
  std::vector<int> bins;
  for (int k = 1; k <= num_coefficients; ++k)
    bins.push_back(static_cast<int>(std::lround(cqt.bins_per_octave * std::log2(k))));
  return CqtDeconvolution(cqt.num_bins, bins);
}

CqtDeconvolution::CqtDeconvolution(int num_bins, const std::vector<int>& harmonic_bins)
    : fft_(2 * num_bins - 1),
      forward_(num_bins, 2 * num_bins),
      inverse_(num_bins, static_cast<int>(harmonic_bins.size())) {
  const int size = fft_.size();
  std::vector<std::complex<float>> turns(size);
  for (int i = 0; i < size; ++i)
    turns[i] = std::complex<float>(std::polar(1.0, 2 * std::numbers::pi * i / size));
  for (int k = 0; k < num_bins; ++k) {
    for (int n = 0; n < num_bins; ++n) {
      forward_(n, 2 * k) = turns[k * n % size].real();
      forward_(n, 2 * k + 1) = turns[k * n % size].imag();
    }
    for (int c = 0; c < inverse_.cols(); ++c) {
      inverse_(k, c) = (k == 0 ? 1.0F : 2.0F) * turns[k * harmonic_bins[c] % size].real() /
                       static_cast<float>(size);
    }
  }
}

Matrix CqtDeconvolution::Deconvolve(const Matrix& power, bool keep_phase) const {
  Matrix result(power.rows(), power.cols());
  RealFft::Buffer buffer(fft_);
  for (int n = 0; n < power.rows(); ++n) {
    std::ranges::fill(buffer.signal(), 0.0F);
    std::ranges::copy(power.row(n), buffer.signal().begin());
    fft_.Forward(buffer);
    for (std::complex<float>& value : buffer.spectrum()) {
      const float magnitude = std::abs(value);
      value = keep_phase ? value / (magnitude + 1e-16F) : magnitude;
    }
    fft_.Inverse(buffer);
    for (int k = 0; k < power.cols(); ++k)
      result(n, k) = buffer.signal()[k] / static_cast<float>(fft_.size());
  }
  return result;
}

Matrix CqtDeconvolution::Envelope(const Matrix& power) const { return Deconvolve(power, false); }

Matrix CqtDeconvolution::Pitch(const Matrix& power) const { return Deconvolve(power, true); }

Matrix CqtDeconvolution::Coefficients(const Matrix& power) const {
  Matrix transform = Multiply(power, forward_);
  // Squaring a power could overflow or vanish, so square it relative to the largest.
  const float top = std::max(MaxOf(transform.values()), 1e-30F);
  for (float& value : transform.values()) value *= 1 / top;
  Matrix magnitude(power.rows(), power.cols());
  SquaredMagnitudes(transform.values().data(), magnitude.values());
  SquareRoots(magnitude.values());
  Matrix coefficients = Multiply(magnitude, inverse_);
  for (float& value : coefficients.values()) value *= top;
  return coefficients;
}

}  // namespace timbrel
