#ifndef TIMBREL_FEATURES_ONSET_NOTE_EXTENT_H_
#define TIMBREL_FEATURES_ONSET_NOTE_EXTENT_H_

#include <span>
#include <vector>

#include "features/onset/noise_discount.h"

namespace timbrel {

// 1 for each bin of `layout` that a harmonic of `f0_hz` may reach, and 0 for the others. For an
// unpitched sound, whose `f0_hz` is 0, that is every bin but rumble's.
std::vector<float> HarmonicMask(double f0_hz, const FrameLayout& layout);

// The frames in which the harmonics of a found sound stand over the noise in their own bins.
FoundSound FollowHarmonics(const Matrix& power, const FoundSound& sound, double f0_hz,
                           const LeadNoise& noise, int sample_rate_hz);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_ONSET_NOTE_EXTENT_H_
