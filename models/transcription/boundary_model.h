#ifndef TIMBREL_MODELS_TRANSCRIPTION_BOUNDARY_MODEL_H_
#define TIMBREL_MODELS_TRANSCRIPTION_BOUNDARY_MODEL_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "features/pitch/note_hypotheses.h"
#include "models/heads/head.h"
#include "models/transcription/phase_network.h"

namespace timbrel {

// What the network says of a note of one pitch at one frame.
enum class NotePhase { kBegins, kGoesOn, kIsAbsent };

// What one frame says of one pitch. Both scores are log odds.
struct PitchEvidence {
  int bin;
  float onset;
  float sounding;
  float midi;  // The exact pitch, as a fractional MIDI number.
};

// Tells where notes begin and sound. Immutable, so one instance serves every thread.
class BoundaryModel {
 public:
  // `stored` has a projection and a network, and no SVM.
  static absl::StatusOr<BoundaryModel> Create(const v1::Head& stored, Lookahead lookahead,
                                              Texture texture = Texture::kOneLine);

  // Gives the evidence for each pitch that ProposeNoteBins() proposes in `frame`.
  std::vector<PitchEvidence> Weigh(const PitchFrames& frames, int64_t frame) const;

  // The same, for released programs.
  std::vector<PitchEvidence> CarryOver(const std::vector<PitchEvidence>& /*before*/,
                                       const PitchFrames& frames, int64_t frame) const {
    return Weigh(frames, frame);
  }

  // The evidence for these pitches, whose `midi` is left as that of their bins. Many at once take
  // less time each.
  struct Place {
    int64_t frame;
    int bin;
  };
  std::vector<PitchEvidence> WeighPlaces(const PitchFrames& frames,
                                         std::span<const Place> places) const;

 private:
  BoundaryModel(PhaseNetwork network, Lookahead lookahead, Texture texture)
      : network_(std::move(network)), lookahead_(lookahead), texture_(texture) {}

  PhaseNetwork network_;
  Lookahead lookahead_;
  Texture texture_;
};

// A store for as many frames as one description spans.
inline PitchFrames FramesFor(Lookahead lookahead) {
  return PitchFrames(kLookbackFrames + FramesOf(lookahead) + 1);
}

// Calls visit(frames, frame) for each frame of a whole clip, once `frames` holds Lookahead::kWhole
// beyond it. It also holds `extra_frames` more before it than a description needs.
absl::Status ForEachFrame(std::span<const float> clip, const Interrupt& interrupt,
                          absl::FunctionRef<void(const PitchFrames&, int64_t)> visit,
                          int extra_frames = 0);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_BOUNDARY_MODEL_H_
