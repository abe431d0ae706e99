#ifndef TIMBREL_MODELS_TRANSCRIPTION_BOUNDARY_MODEL_H_
#define TIMBREL_MODELS_TRANSCRIPTION_BOUNDARY_MODEL_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "features/pitch/note_hypotheses.h"
#include "models/heads/head.h"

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

  // Gives the evidence for each pitch that ProposeNoteBins() proposes in `frame`. In a whole
  // recording of one line, they must also be salient.
  std::vector<PitchEvidence> Weigh(const PitchFrames& frames, int64_t frame) const;

  // The same from `before`, the evidence of the frame before. Scores change slowly except at an
  // onset, so only the pitches at which a note may begin are weighed again.
  std::vector<PitchEvidence> CarryOver(std::vector<PitchEvidence> before, const PitchFrames& frames,
                                       int64_t frame) const;

 private:
  BoundaryModel(Projection projection, MlpEnsemble::Member network, Lookahead lookahead,
                Texture texture)
      : projection_(std::move(projection)),
        network_(std::move(network)),
        lookahead_(lookahead),
        texture_(texture) {}

  std::vector<PitchEvidence> WeighBins(const PitchFrames& frames, int64_t frame,
                                       std::span<const int> bins) const;

  Projection projection_;
  MlpEnsemble::Member network_;
  Lookahead lookahead_;
  Texture texture_;
};

// A store for as many frames as one description spans.
inline PitchFrames FramesFor(Lookahead lookahead) {
  return PitchFrames(kLookbackFrames + FramesOf(lookahead) + 1);
}

// Calls visit(frames, frame) for each frame of a whole clip, once `frames` holds Lookahead::kWhole
// beyond it.
absl::Status ForEachFrame(std::span<const float> clip, const Interrupt& interrupt,
                          absl::FunctionRef<void(const PitchFrames&, int64_t)> visit);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_BOUNDARY_MODEL_H_
