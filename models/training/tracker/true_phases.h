#ifndef TIMBREL_MODELS_TRAINING_TRACKER_TRUE_PHASES_H_
#define TIMBREL_MODELS_TRAINING_TRACKER_TRUE_PHASES_H_

#include <optional>
#include <span>

#include "base/random.h"
#include "models/training/tracker/takes.h"
#include "models/transcription/boundary_model.h"
#include "models/transcription/key_model.h"

// What the tracker's networks should say of the pitch `midi` at a moment of a take. Nothing where
// that is doubtful.
namespace timbrel {

std::optional<NotePhase> PhaseOf(const Phrase& phrase, double time_s, double midi);
// Among several voices, a note that begins counts before one that goes on.
std::optional<NotePhase> PhaseOf(std::span<const Phrase> voices, double time_s, double midi);

// A note keeps its written pitch here, whatever its scoop or its vibrato. A step at the edge of an
// onset is drawn to begin or not, so that the learned chances are centred on the onset.
std::optional<KeyPhase> KeyPhaseOf(const KnownTake& take, double time_s, double midi,
                                   Random& random);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRACKER_TRUE_PHASES_H_
