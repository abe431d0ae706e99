#ifndef TIMBREL_MODELS_TRAINING_PITCH_SYNTHETIC_SOUNDS_H_
#define TIMBREL_MODELS_TRAINING_PITCH_SYNTHETIC_SOUNDS_H_

#include <vector>

#include "base/random.h"

namespace timbrel {

// A synthesizer's plain wave on `note`, held or decaying. Its pitch may drop onto the note, as a
// drum machine's bass does.
std::vector<float> SynthesiseNote(int note, int rate_hz, Random& random);

// A kettledrum or a bell, whose modes are no harmonics of `note`, the note that is heard.
std::vector<float> SynthesiseStruckNote(int note, int rate_hz, Random& random);

// A drum machine's kick drum, which has died before its pitch settles.
std::vector<float> SynthesiseKick(int rate_hz, Random& random);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_PITCH_SYNTHETIC_SOUNDS_H_
