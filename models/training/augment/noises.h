#ifndef TIMBREL_MODELS_TRAINING_AUGMENT_NOISES_H_
#define TIMBREL_MODELS_TRAINING_AUGMENT_NOISES_H_

#include <span>
#include <vector>

#include "base/random.h"
#include "models/training/augment/augment.h"

namespace timbrel {

// Sounds that are not the note. Each has a mean square of 1.

// A stretch of a recorded noise, or hiss, or a room's dark tone.
std::vector<float> DrawAmbience(const Surroundings& surroundings, size_t length, Random& random);
std::vector<float> DrawRumble(size_t length, int rate_hz, Random& random);
// Mains at 50 or 60 Hz, with its harmonics.
std::vector<float> DrawHum(size_t length, int rate_hz, Random& random);
// A click, a bump or a cough, of up to 0.4 s.
std::vector<float> DrawKnock(int rate_hz, Random& random);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_AUGMENT_NOISES_H_
