#ifndef TIMBREL_MODELS_TRAINING_PITCH_CHORD_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_PITCH_CHORD_TRAINING_H_

#include <span>

#include "absl/status/statusor.h"
#include "models/heads/pitch_head.h"
#include "models/training/tracker/phrase_synthesis.h"

namespace timbrel {

// The head behind ChordMargin(), from `count` sounds of the instruments: single notes, and
// chords in close and in wide position. `pitch` hears the note in each.
absl::StatusOr<v1::Head> TrainChordHead(std::span<const StockInstrument* const> instruments,
                                        const Surroundings& surroundings, const PitchHead& pitch,
                                        int count, int threads);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_PITCH_CHORD_TRAINING_H_
