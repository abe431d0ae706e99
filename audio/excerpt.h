#ifndef TIMBREL_AUDIO_EXCERPT_H_
#define TIMBREL_AUDIO_EXCERPT_H_

#include <optional>
#include <span>
#include <vector>

namespace timbrel {

// The part of a clip that holds its loudest sound, made independent of level and of what precedes
// it.
struct Excerpt {
  size_t onset = 0;            // Where `samples` starts in the clip.
  std::vector<float> samples;  // Without DC offset, and scaled to a peak RMS level of 1.
};

// At most `max_samples` from the onset on. Nothing for silence: under -80 dB of full scale.
std::optional<Excerpt> FindExcerpt(std::span<const float> clip, size_t max_samples);

// The mean square of each block of `block_size` samples, the last one padded with zeroes.
std::vector<float> BlockPowers(std::span<const float> samples, size_t block_size);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_EXCERPT_H_
