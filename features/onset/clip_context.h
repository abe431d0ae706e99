#ifndef TIMBREL_FEATURES_ONSET_CLIP_CONTEXT_H_
#define TIMBREL_FEATURES_ONSET_CLIP_CONTEXT_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// What happens around the sound at `onset_s`: how often the level rises, how regularly, and how
// long the spectrum stays the same. It tells one note or hit from a phrase, a beat, speech or
// noise. `power` is the clip's SearchSpectrogram(). The result has the same size for every clip,
// and does not depend on the clip's level.
std::vector<float> DescribeContext(const Matrix& power, int sample_rate_hz, double onset_s);

// How often, by that description, the level dips and rises again near its top.
int CountRisesInContext(std::span<const float> context);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_ONSET_CLIP_CONTEXT_H_
