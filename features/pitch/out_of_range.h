#ifndef TIMBREL_FEATURES_PITCH_OUT_OF_RANGE_H_
#define TIMBREL_FEATURES_PITCH_OUT_OF_RANGE_H_

#include <span>

#include "features/onset/sound_finder.h"

namespace timbrel {

// These find the tones that no note from A0 to C8 names.

// Whether nearly all of a sound is one partial above the highest note.
bool IsToneAboveRange(const Matrix& power, const FoundSound& sound, std::span<const float> noise,
                      int sample_rate_hz);

// Whether `samples` repeat, with a period longer than the lowest note's and up to 125 ms.
bool IsToneBelowRange(std::span<const float> samples, int sample_rate_hz);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_PITCH_OUT_OF_RANGE_H_
