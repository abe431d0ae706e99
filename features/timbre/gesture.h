#ifndef TIMBREL_FEATURES_TIMBRE_GESTURE_H_
#define TIMBREL_FEATURES_TIMBRE_GESTURE_H_

#include <span>
#include <vector>

#include "features/timbre/columns.h"

namespace timbrel {

// How a sound is played, whatever plays it: its length and release, its slides, its vibrato and
// tremolo, and the room's tail. The feature sets see one steady pitch for under 2 s; this follows
// the sound that begins near the sample `onset` for up to 3 s. Stored models depend on every value.
std::vector<float> DescribeGesture(std::span<const float> clip, size_t onset, int sample_rate_hz);
Columns GestureColumns();

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_GESTURE_H_
