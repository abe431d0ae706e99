#ifndef TIMBREL_MODELS_TRANSCRIPTION_NOTE_DECODER_H_
#define TIMBREL_MODELS_TRANSCRIPTION_NOTE_DECODER_H_

#include <cstdint>
#include <span>
#include <vector>

#include "models/transcription/boundary_model.h"

namespace timbrel {

// Limits on the notes that are looked for.
struct TrackingOptions {
  static constexpr double kDefaultGateDb = -75;

  double gate_db = kDefaultGateDb;  // A frame whose RMS level is under it is silence.
  double lowest_midi = 0;           // The range is in fractional MIDI numbers, at A4 = 440 Hz.
  double highest_midi = 127;

  bool IsUnderGate(const PitchFrames& frames, int64_t frame) const;
  bool IsInRange(double midi) const { return midi >= lowest_midi && midi <= highest_midi; }
};

// The model's evidence for the pitches in a frame that the options allow; none under the gate.
// Released programs may give `before`, which is not needed.
std::vector<PitchEvidence> WeighFrame(const BoundaryModel& model, const PitchFrames& frames,
                                      int64_t frame, const TrackingOptions& options,
                                      const std::vector<PitchEvidence>& before = {});

// The evidence that best fits a note at `bin`, or null.
const PitchEvidence* EvidenceFor(std::span<const PitchEvidence> evidence, int bin);

// Finds the likeliest sequence of notes and rests, a frame at a time (Viterbi, 1967). A note adds
// its onset's score to a sequence once, and its pitch's score in every frame.
class NoteDecoder {
 public:
  static constexpr int kRest = 0;
  static constexpr int kLeastNoteFrames = 5;

  // The last note or rest of a sequence.
  struct Stretch {
    int bin = kRest;
    int64_t first_frame = 0;
    float onset = 0;
    float score = 0;  // The whole sequence's score, less that of the best sequence.
  };

  explicit NoteDecoder(Lookahead lookahead);

  void Step(std::span<const PitchEvidence> evidence);

  // The best sequence so far.
  const Stretch& leader() const;
  // The best sequence whose last note is long enough to end here. A note or rest that starts in the
  // next frame follows it.
  const Stretch& finisher() const;

  // By how much the leader's score is above that of every sequence that ends on another pitch, or
  // in a rest.
  float Lead() const;

  // Drops the sequences that disagree with `chosen`, which has been announced.
  void Commit(Stretch chosen);

 private:
  // The best sequence that ends at each pitch bin. The first stands for a rest.
  std::vector<Stretch> stretches_;
  float repeat_cost_;
  int64_t frame_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_NOTE_DECODER_H_
