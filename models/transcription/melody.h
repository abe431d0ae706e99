#ifndef TIMBREL_MODELS_TRANSCRIPTION_MELODY_H_
#define TIMBREL_MODELS_TRANSCRIPTION_MELODY_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "features/pitch/melody_note.h"
#include "models/transcription/note_decoder.h"

namespace timbrel {

// The notes of a whole recording. It looks further ahead than NoteTracker, and decides at the end.
absl::StatusOr<std::vector<MelodyNote>> FindMelody(std::span<const float> clip,
                                                   const TrackingOptions& options,
                                                   const Interrupt& interrupt = {});

// Drops the notes that are too brief, or sounds of the room: hum, and what is far under the
// loudest.
void DropFaintNotes(std::vector<MelodyNote>& notes);

// How many cents the notes lie above equal temperament, from -50 to 50. Nothing if they disagree.
std::optional<double> TuningCents(std::span<const MelodyNote> notes, double a4_hz);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_MELODY_H_
