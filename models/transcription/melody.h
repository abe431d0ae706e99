#ifndef TIMBREL_MODELS_TRANSCRIPTION_MELODY_H_
#define TIMBREL_MODELS_TRANSCRIPTION_MELODY_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "features/pitch/melody_note.h"
#include "models/transcription/pitch_roll.h"

namespace timbrel {

// The notes of a whole recording at the rate of PitchFrames, by their starts. Those of one line
// follow one another. Polyphonic ones may overlap, but not on one key, and have no `pitches`. An
// `onset_bonus`, in log odds, also lets doubtful notes in.
absl::StatusOr<std::vector<MelodyNote>> FindNotes(std::span<const float> clip,
                                                  const NoteSearch& search, float onset_bonus = 0);

// How many cents the notes lie above equal temperament, from -50 to 50. Nothing if they disagree.
std::optional<double> TuningCents(std::span<const MelodyNote> notes, double a4_hz);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_MELODY_H_
