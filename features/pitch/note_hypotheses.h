#ifndef TIMBREL_FEATURES_PITCH_NOTE_HYPOTHESES_H_
#define TIMBREL_FEATURES_PITCH_NOTE_HYPOTHESES_H_

#include <cstdint>
#include <vector>

#include "features/pitch/pitch_frames.h"

// The pitches that might begin or sound at one frame. Each is described relative to itself, so that
// one classifier serves every note.
namespace timbrel {

// How many frames a description looks back.
inline constexpr int kLookbackFrames = 30;

// How many frames a description looks ahead: in a live stream, and in a whole recording.
enum class Lookahead { kLive = 7, kWhole = 22 };

constexpr int FramesOf(Lookahead lookahead) { return static_cast<int>(lookahead); }

// Whether one note sounds at a time, or several may.
enum class Texture { kOneLine, kPolyphonic };

// The few pitch bins at which a note may begin or sound in `frame`. `frames` must hold the frames
// that a description looks back and ahead to.
std::vector<int> ProposeNoteBins(const PitchFrames& frames, int64_t frame,
                                 Texture texture = Texture::kOneLine);

// Whether the pitch at `bin` is among the most salient at `frame` or soon after. A single line's
// notes all but always are. `frames` must hold Lookahead::kWhole.
bool IsSalient(const PitchFrames& frames, int64_t frame, int bin);

// A fractional MIDI number near `bin`, from the peaks of its harmonics.
double ExactPitch(const PitchFrames& frames, int64_t frame, int bin);

// Appends the description of the pitch at `bin`: the levels of its harmonics before and after the
// frame, the course of the pitch, and the changes in the whole sound.
void DescribeNoteBin(const PitchFrames& frames, int64_t frame, int bin, Lookahead lookahead,
                     std::vector<float>& description, Texture texture = Texture::kOneLine);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_PITCH_NOTE_HYPOTHESES_H_
