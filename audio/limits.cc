#include "audio/limits.h"

#include <algorithm>
#include <cmath>

#include "absl/strings/str_format.h"
#include "audio/sums.h"

namespace timbrel {
namespace {

// Below this a few bytes would be resampled into hours, and no music fits.
constexpr int kMinRateHz = 1000;
// Float files that hold unscaled 32-bit integers stay below this, and spectra of it stay finite.
constexpr float kMaxAmplitude = 1e10F;

}  // namespace

absl::Status CheckSamples(std::span<const float> samples) {
  // No magnitude is over their sum, so that clears nearly all audio at once.
  const auto modest = [](float sample) { return std::abs(sample) <= kMaxAmplitude; };
  if (modest(SumOfTerms(samples.size(), [&](size_t i) { return std::abs(samples[i]); })) ||
      std::ranges::all_of(samples, modest))
    return absl::OkStatus();
  const char* kind = "absurdly large";
  if (std::ranges::any_of(samples, [](float x) { return std::isinf(x); })) kind = "infinite";
  if (std::ranges::any_of(samples, [](float x) { return std::isnan(x); }))
    kind = "NaN (not a number)";
  return absl::InvalidArgumentError(
      absl::StrFormat("the audio has samples that are %s; export it again", kind));
}

absl::Status CheckSize(int64_t num_bytes, const AudioLimits& limits) {
  if (num_bytes <= limits.max_bytes) return absl::OkStatus();
  return absl::OutOfRangeError(
      absl::StrFormat("the file is over the limit of %d bytes; cut the clip or raise --max-bytes",
                      limits.max_bytes));
}

absl::Status CheckDuration(double seconds, const AudioLimits& limits) {
  if (seconds <= limits.max_seconds) return absl::OkStatus();
  return absl::OutOfRangeError(absl::StrFormat(
      "the audio is longer than the limit of %g s; cut the clip or raise --max-seconds",
      limits.max_seconds));
}

absl::Status CheckLayout(int rate_hz, int channels, const AudioLimits& limits) {
  if (channels < 1) return absl::InvalidArgumentError("the audio has no channels");
  if (rate_hz < kMinRateHz) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "a sample rate of %d Hz is too low; it must be at least %d Hz", rate_hz, kMinRateHz));
  }
  if (channels > limits.max_channels) {
    return absl::OutOfRangeError(absl::StrFormat(
        "%d channels are over the limit of %d; mix the clip down or raise --max-channels", channels,
        limits.max_channels));
  }
  if (rate_hz > limits.max_rate_hz) {
    return absl::OutOfRangeError(absl::StrFormat(
        "a sample rate of %d Hz is over the limit of %d Hz; resample the clip or raise --max-rate",
        rate_hz, limits.max_rate_hz));
  }
  return absl::OkStatus();
}

}  // namespace timbrel
