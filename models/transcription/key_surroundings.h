#ifndef TIMBREL_MODELS_TRANSCRIPTION_KEY_SURROUNDINGS_H_
#define TIMBREL_MODELS_TRANSCRIPTION_KEY_SURROUNDINGS_H_

#include <algorithm>
#include <array>
#include <vector>

#include "models/transcription/pitch_roll.h"

// How the playing sounds for some seconds around each step. A sound that passes for a note when it
// is heard alone is often given away by being unlike that.
namespace timbrel {

// From 0 at the roll's faintest log odds to 1 at sure ones. It keeps apart more of them than a
// probability would.
inline float WeightOfOdds(float odds) {
  constexpr float kSureOdds = 6;
  const float way = std::clamp(
      (odds - PitchRoll::kFaintestOdds) / (kSureOdds - PitchRoll::kFaintestOdds), 0.0F, 1.0F);
  return way * way;
}

struct StepSurroundings {
  // The loudest pitch before and after the step: as it fades quickly from memory, and slowly.
  std::array<float, 4> loudest_db;
  // The mean and the deviation of the pitches, and their mean purity. Loud ones count most.
  float midi;
  float spread;
  float purity_db;
  float usual_onset;  // The weight of a usual onset, which is high for a plucked instrument.
  float onset_rate;
};

std::vector<StepSurroundings> SurroundingsOf(const PitchRoll& roll);

// The delay after which onsets most often come again more softly, and the share of them that do.
struct Echo {
  static constexpr int kLongestDelaySteps = 50;

  int delay_steps;
  float share;
};

Echo FindEcho(const PitchRoll& roll);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_KEY_SURROUNDINGS_H_
