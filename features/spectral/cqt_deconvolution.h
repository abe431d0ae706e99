#ifndef TIMBREL_FEATURES_SPECTRAL_CQT_DECONVOLUTION_H_
#define TIMBREL_FEATURES_SPECTRAL_CQT_DECONVOLUTION_H_

#include <vector>

#include "absl/status/statusor.h"
#include "features/math/fft.h"
#include "features/math/matrix.h"
#include "features/spectral/cqt.h"

namespace timbrel {

// Splits a power CQT into a pitch-independent envelope and an energy-normalised pitch component
// (Rafii, 2022). Every result has a row for each row of `power`.
class CqtDeconvolution {
 public:
  static absl::StatusOr<CqtDeconvolution> Create(const Cqt::Options& cqt,
                                                 int num_coefficients = 20);

  // Equation 5: the inverse transform of the magnitude of each spectrum's transform.
  Matrix Envelope(const Matrix& power) const;
  // Equation 5: the inverse transform of its phase.
  Matrix Pitch(const Matrix& power) const;
  // Equation 6, the CQT-SEC: the envelope at the harmonics.
  Matrix Coefficients(const Matrix& power) const;

 private:
  CqtDeconvolution(int num_bins, const std::vector<int>& harmonic_bins);
  Matrix Deconvolve(const Matrix& power, bool keep_phase) const;

  RealFft fft_;
  // The transform as a matrix, and its inverse at the harmonics alone. FFTW is slow at the odd
  // lengths that arise here, and most of the inverse is not needed.
  Matrix forward_;
  Matrix inverse_;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_CQT_DECONVOLUTION_H_
