#ifndef TIMBREL_MODELS_TRANSCRIPTION_FRAGMENTS_H_
#define TIMBREL_MODELS_TRANSCRIPTION_FRAGMENTS_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "models/transcription/note_decoder.h"

namespace timbrel {

struct WeighedFrame {
  std::vector<PitchEvidence> evidence;
  float level_db;
};

// A stretch of one pitch in the decoder's best sequence. It may be a note, or only a scoop, a late
// swell or an echo: single frames cannot tell those apart, and the fragments around it can.
struct Fragment {
  int bin;
  int first_frame;
  int end_frame;
  float onset;

  int frames() const { return end_frame - first_frame; }
};

enum class FragmentRole { kNewNote, kSameNote, kNoNote };

struct DecodedClip {
  std::vector<WeighedFrame> frames;
  std::vector<Fragment> fragments;
};

// Scores every frame of `clip`, and finds its best sequence of fragments. `model` must have
// Lookahead::kWhole.
absl::StatusOr<DecodedClip> DecodeFragments(const BoundaryModel& model, std::span<const float> clip,
                                            const TrackingOptions& options,
                                            const Interrupt& interrupt = {});

inline constexpr int kFragmentDescriptionSize = 35;

// A row for each fragment: its own course, and how it meets its neighbours.
Matrix DescribeFragments(const DecodedClip& clip);

// The mean log odds, over the frames of `fragment`, that the pitch at `bin` sounds.
float MeanSounding(const DecodedClip& clip, const Fragment& fragment, int bin);

// Whether the fragment both begins and sounds as clearly as few stray sounds do.
bool IsUnmistakable(const DecodedClip& clip, const Fragment& fragment);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_FRAGMENTS_H_
