#ifndef TIMBREL_MODELS_TRAINING_AUGMENT_ROOMS_H_
#define TIMBREL_MODELS_TRAINING_AUGMENT_ROOMS_H_

#include <span>

#include "base/random.h"
#include "models/training/augment/augment.h"

namespace timbrel {

// Writes a room's impulse response into `response`, which is zeroed: a synthesised one, or a
// measured one made larger or smaller, and nearer or farther.
void DrawRoom(const Surroundings& surroundings, Setting setting, Random& random,
              std::span<float> response);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_AUGMENT_ROOMS_H_
