#ifndef TIMBREL_MODELS_TRANSCRIPTION_CHORD_FINDER_H_
#define TIMBREL_MODELS_TRANSCRIPTION_CHORD_FINDER_H_

#include <optional>
#include <span>

#include "features/tonal/chord_names.h"

namespace timbrel {

// The chord that sounds from about `start_s`, named at the moment at which it is fullest. `clip`
// has the rate of PitchFrames.
std::optional<NamedChord> FindChord(std::span<const float> clip, double start_s, double a4_hz);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_CHORD_FINDER_H_
