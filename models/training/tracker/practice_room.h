#ifndef TIMBREL_MODELS_TRAINING_TRACKER_PRACTICE_ROOM_H_
#define TIMBREL_MODELS_TRAINING_TRACKER_PRACTICE_ROOM_H_

#include <vector>

#include "base/random.h"
#include "models/training/tracker/phrase_synthesis.h"

// What a pupil's recorder picks up beside the playing, and what it loses.
namespace timbrel {

// Adds beeps or clicks, from as loud as the playing to 20 dB under it. Many fall on its `onsets`.
void AddMetronome(std::span<const Phrase::Onset> onsets, Random& random,
                  std::vector<float>& samples);

// A steady tone under `tune`, whose harmonics are often its notes.
Phrase PlayDrone(const Phrase& tune, Random& random);

// A few short tones far from `tune`'s register, as of a voice or a drum next door.
Phrase PlayIntruder(const Phrase& tune, Random& random);

// Silences or skips a few milliseconds, here and there.
void AddDropouts(Random& random, std::vector<float>& samples);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRACKER_PRACTICE_ROOM_H_
