#include "features/spectral/cepstrum.h"

#include <cmath>

namespace timbrel {

Matrix RealCepstrum(const Matrix& power, const RealFft& fft) {
  constexpr float kLeastPower = 1e-20F;
  Matrix cepstrum(power.rows(), fft.size() / 2);
  RealFft::Buffer buffer(fft);
  for (int n = 0; n < power.rows(); ++n) {
    for (int k = 0; k < power.cols(); ++k)
      buffer.spectrum()[k] = std::log(std::max(power(n, k), kLeastPower)) / 2;
    fft.Inverse(buffer);
    for (int q = 0; q < cepstrum.cols(); ++q)
      cepstrum(n, q) = buffer.signal()[q] / static_cast<float>(fft.size());
  }
  return cepstrum;
}

}  // namespace timbrel
