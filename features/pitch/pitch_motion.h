#ifndef TIMBREL_FEATURES_PITCH_PITCH_MOTION_H_
#define TIMBREL_FEATURES_PITCH_PITCH_MOTION_H_

#include <vector>

#include "features/math/matrix.h"
#include "features/spectral/stft.h"

namespace timbrel {

// How a sound's pitch moves from each frame to the next. It needs no fundamental, and so follows a
// slide of any width: on a logarithmic axis of frequency, all partials move by the same step.
struct PitchMotion {
  std::vector<float> cents;     // 0 where the two spectra are too unlike to tell.
  std::vector<float> likeness;  // Their correlation at that step, up to 1.
};

// `count` steps from the frame `first` of a power spectrogram, which must have a frame more.
PitchMotion MeasurePitchMotion(const Matrix& power, const FrameLayout& layout, int first,
                               int count);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_PITCH_PITCH_MOTION_H_
