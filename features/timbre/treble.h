#ifndef TIMBREL_FEATURES_TIMBRE_TREBLE_H_
#define TIMBREL_FEATURES_TIMBRE_TREBLE_H_

#include <vector>

#include "audio/audio.h"

namespace timbrel {

// How a hit's spectrum goes on above 8 kHz, where hi-hats, cymbals, snares and claps differ. For
// each stretch after the onset and each band, it gives the level in dB above that of a usual drum
// with the same level at 5 to 7 kHz. A band that the recording lacks gives 0, as that usual drum
// does. Empty if `source` does not hold the sound.
std::vector<float> MeasureTreble(const WideBand& source, double onset_s);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_TREBLE_H_
