#ifndef TIMBREL_FEATURES_SPECTRAL_CEPSTRUM_H_
#define TIMBREL_FEATURES_SPECTRAL_CEPSTRUM_H_

#include "features/math/fft.h"
#include "features/math/matrix.h"

namespace timbrel {

// The real cepstrum: the inverse transform of log|X|, for each frame of a power spectrogram that
// `fft` made. Column q is a quefrency of q samples; the mirrored upper half is left out.
Matrix RealCepstrum(const Matrix& power, const RealFft& fft);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_CEPSTRUM_H_
