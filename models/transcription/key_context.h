#ifndef TIMBREL_MODELS_TRANSCRIPTION_KEY_CONTEXT_H_
#define TIMBREL_MODELS_TRANSCRIPTION_KEY_CONTEXT_H_

#include <vector>

#include "features/math/matrix.h"
#include "models/transcription/key_surroundings.h"
#include "models/transcription/pitch_roll.h"

namespace timbrel {

// Describes a key at a step by the roll around it: its own pitches over six seconds, those of its
// neighbours and its harmonics, and its Surroundings. The built-in KeyModel was trained on exactly
// these values, so any change needs scripts/train-tracker. The roll must outlive it.
class KeyContext {
 public:
  static constexpr int kDescriptionSize = 426;

  struct Place {
    int step;
    int key;
    bool lively;  // A note may begin within a few steps, on some key nearby.
  };
  struct Descriptions {
    std::vector<Place> places;
    Matrix rows;
  };

  explicit KeyContext(const PitchRoll& roll)
      : roll_(roll), surroundings_(SurroundingsOf(roll)), echo_(FindEcho(roll)) {}

  // For the steps from `first` up to `end`, and the keys that have pitches shortly before or after.
  Descriptions Describe(int first, int end) const;

  const Echo& echo() const { return echo_; }

 private:
  const PitchRoll& roll_;
  std::vector<StepSurroundings> surroundings_;
  Echo echo_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_KEY_CONTEXT_H_
