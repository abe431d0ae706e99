#ifndef TIMBREL_MODELS_TRANSCRIPTION_PITCH_ROLL_H_
#define TIMBREL_MODELS_TRANSCRIPTION_PITCH_ROLL_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "models/transcription/note_decoder.h"

namespace timbrel {

// The pitches that may sound in a whole recording, each judged by the half second around it alone.
struct PitchRoll {
  static constexpr int kFramesPerStep = 2;
  static constexpr double kStepS = kFramesPerStep * PitchFrames::kHopS;
  // A pitch whose log odds are under this is left out.
  static constexpr float kFaintestOdds = -4;

  struct Pitch : PitchEvidence {
    // The same as `midi`, unless another note's peaks have pulled that away from the bin.
    float steady_midi;
    float level_db;   // Of its first four harmonics, once a note that began has settled.
    float purity_db;  // The level of the first of them, less that.
  };
  struct Step {
    std::vector<Pitch> pitches;
    float level_db;
    float flux_db;
  };

  int size() const { return static_cast<int>(steps.size()); }
  static double TimeOf(double step) { return PitchFrames::TimeOf(0) + step * kStepS; }
  int KeyOf(double midi) const;

  std::vector<Step> steps;
  double tuning = 0;  // How many semitones the recording's own keys lie above whole MIDI numbers.
};

// How a whole recording is searched.
struct NoteSearch {
  TrackingOptions limits;
  Texture texture = Texture::kOneLine;
  int threads = 1;  // The notes do not depend on them. With several, any may call `interrupt`.
  Interrupt interrupt;
};

// `clip` has the rate of PitchFrames, and `model` has Lookahead::kWhole.
absl::StatusOr<PitchRoll> HearPitches(const BoundaryModel& model, std::span<const float> clip,
                                      const NoteSearch& search);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_PITCH_ROLL_H_
