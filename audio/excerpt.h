#ifndef TIMBREL_AUDIO_EXCERPT_H_
#define TIMBREL_AUDIO_EXCERPT_H_

#include <optional>
#include <span>
#include <vector>

namespace timbrel {

// A clip whose PeakPower() is under this, -80 dB of full scale, is silent.
inline constexpr float kSilentPower = 1e-8F;

// A clip without its DC offset and the digital silence at its ends, which then shift no frame.
struct TrimmedClip {
  size_t start;  // Where `samples` starts in the clip.
  std::vector<float> samples;
};

// Nothing if no sample is left.
std::optional<TrimmedClip> TrimClip(std::span<const float> clip);

// The greatest mean square over 512 samples, in steps of half that.
float PeakPower(std::span<const float> samples);

// The part of a clip that holds one sound, made independent of level and of what precedes
// it.
struct Excerpt {
  size_t onset = 0;            // Where `samples` starts in the clip.
  std::vector<float> samples;  // Without DC offset, and scaled to a peak RMS level of 1.
};

// At most `max_samples` of the loudest sound, from its onset on. Nothing for silence.
std::optional<Excerpt> FindExcerpt(std::span<const float> clip, size_t max_samples);

// The samples from `start_s` up to `end_s`, as far as the clip has them.
std::span<const float> SamplesBetween(std::span<const float> clip, int sample_rate_hz,
                                      double start_s, double end_s);

// The mean square of each block of `block_size` samples, the last one padded with zeroes.
std::vector<float> BlockPowers(std::span<const float> samples, size_t block_size);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_EXCERPT_H_
