#ifndef TIMBREL_MODELS_ANSWERS_WRITTEN_PITCH_H_
#define TIMBREL_MODELS_ANSWERS_WRITTEN_PITCH_H_

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "timbrel/v1/transcription.pb.h"

// A transposing instrument's notes are written some semitones above their sound.
namespace timbrel {

absl::Status CheckTransposition(int semitones);

// Reads a number of semitones, an instrument such as "clarinet", or its key, such as "Bb".
absl::StatusOr<int> ParseTransposition(absl::string_view text);

// Each renames what sounds as it is written.
void WriteTransposed(int semitones, v1::Note& note);
void WriteTransposed(int semitones, v1::ClassifyResponse& answer);
void WriteTransposed(int semitones, v1::TranscribeResponse& phrase);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_WRITTEN_PITCH_H_
