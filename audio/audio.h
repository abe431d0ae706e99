#ifndef TIMBREL_AUDIO_AUDIO_H_
#define TIMBREL_AUDIO_AUDIO_H_

#include <cstdint>
#include <string>
#include <vector>

namespace timbrel {

// The rate to which clips are decoded, and at which they are analysed, unless a caller names
// another.
inline constexpr int kDefaultSampleRateHz = 16000;

// The start of a clip at its source's rate, which keeps the band that resampling takes away.
struct WideBand {
  static constexpr size_t kMaxSamples = size_t{1} << 19;

  std::vector<float> samples;  // Mono. Empty if the source has no more than the clip.
  int sample_rate_hz = kDefaultSampleRateHz;
};

// A decoded clip.
struct Audio {
  std::vector<float> samples;  // Mono, at `sample_rate_hz`.
  int source_rate_hz = kDefaultSampleRateHz;
  int source_channels = 1;
  std::vector<std::string> warnings;
  // For a very short file with a sampler's loop, such as a single cycle: what a held key plays.
  std::vector<float> looped;
  bool above_band = false;  // Nearly all of the source's power was lost in resampling.
  int sample_rate_hz = kDefaultSampleRateHz;
  WideBand wide_band;

  double duration_s() const { return static_cast<double>(samples.size()) / sample_rate_hz; }
};

// What one clip may cost. Audio past a limit is refused with OUT_OF_RANGE.
struct AudioLimits {
  int64_t max_bytes = int64_t{128} << 20;
  double max_seconds = 600;
  int max_channels = 8;
  int max_rate_hz = 384000;
};

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_AUDIO_H_
