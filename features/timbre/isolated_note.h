#ifndef TIMBREL_FEATURES_TIMBRE_ISOLATED_NOTE_H_
#define TIMBREL_FEATURES_TIMBRE_ISOLATED_NOTE_H_

#include <span>

#include "audio/excerpt.h"
#include "features/onset/noise_discount.h"

namespace timbrel {

struct IsolatedNote {
  Excerpt excerpt;
  float peak_power;  // Before it was scaled.
};

// Cuts at most `max_samples` of a note out of a clip: without the noise, without
// anything under its frequency, and from the sample at which it rises. `extent` is
// FollowHarmonics() of it, and `f0_hz` 0 if it is unpitched.
IsolatedNote IsolateNote(std::span<const float> clip, const FoundSound& extent, double f0_hz,
                         const LeadNoise& noise, size_t max_samples, int sample_rate_hz);

// The mean square of that part of `noise` that lies in the band of the note.
float NoisePowerOver(double f0_hz, std::span<const float> noise, int sample_rate_hz);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_ISOLATED_NOTE_H_
