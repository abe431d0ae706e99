#ifndef TIMBREL_AUDIO_LIMITS_H_
#define TIMBREL_AUDIO_LIMITS_H_

#include <cstdint>
#include <span>

#include "absl/status/status.h"
#include "audio/audio.h"

namespace timbrel {

// Each refusal names the limit and the flag that raises it.
absl::Status CheckSize(int64_t num_bytes, const AudioLimits& limits);
absl::Status CheckDuration(double seconds, const AudioLimits& limits);
absl::Status CheckLayout(int rate_hz, int channels, const AudioLimits& limits);

// Refuses NaN, infinity and values so large that a spectrum would overflow.
absl::Status CheckSamples(std::span<const float> samples);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_LIMITS_H_
