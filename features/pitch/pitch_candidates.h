#ifndef TIMBREL_FEATURES_PITCH_PITCH_CANDIDATES_H_
#define TIMBREL_FEATURES_PITCH_PITCH_CANDIDATES_H_

#include <span>
#include <vector>

#include "audio/audio.h"
#include "features/math/matrix.h"

namespace timbrel {

inline constexpr size_t kPitchFrameLength = 4096;
inline constexpr int kPitchDescriptorSize = 36;

// The pitches that one frame might have. Each is described relative to itself, so that one binary
// classifier can pick the right one in every octave.
struct PitchCandidates {
  std::vector<double> frequencies_hz;
  Matrix descriptors;  // A row a candidate.
};

// Proposes the pitches of a frame of up to kPitchFrameLength samples. A silent frame has none.
PitchCandidates ProposePitches(std::span<const float> frame,
                               int sample_rate_hz = kDefaultSampleRateHz);

// Chooses frames that cover the loud part of a note that starts at sample 0: a short one, and up to
// `max_long_frames` long ones.
std::vector<std::span<const float>> ChoosePitchFrames(std::span<const float> note,
                                                      size_t max_long_frames = 4);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_PITCH_PITCH_CANDIDATES_H_
