#ifndef TIMBREL_FEATURES_ONSET_ONSET_CURVE_H_
#define TIMBREL_FEATURES_ONSET_ONSET_CURVE_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// How much new sound each moment of a clip brings. The pulse, the tempo and the slicing of a take
// all read this one curve.
struct OnsetCurve {
  static constexpr int kSampleRateHz = 16000;  // Of the clip.
  static constexpr int kFramesPerSecond = 100;

  // The rise of the compressed mel bands over 20 ms, with a column for each frame. The rows are the
  // registers of a kick, a bass, a snare and a hi-hat.
  Matrix rises;
};

// The result does not depend on the clip's level. The clip must not be silent.
OnsetCurve MeasureOnsets(std::span<const float> clip);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_ONSET_ONSET_CURVE_H_
