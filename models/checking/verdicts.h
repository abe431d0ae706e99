#ifndef TIMBREL_MODELS_CHECKING_VERDICTS_H_
#define TIMBREL_MODELS_CHECKING_VERDICTS_H_

#include <span>

#include "features/pitch/melody_note.h"
#include "models/checking/alignment.h"
#include "models/model.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// The notes of a check and their summary, without the instrument. A warning says so if the take
// seems to be in another octave or key than the score.
v1::CheckResponse WriteVerdicts(std::span<const Pairing> pairings,
                                std::span<const MelodyNote> played, const MusicScore& score,
                                const ClassifyOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_CHECKING_VERDICTS_H_
