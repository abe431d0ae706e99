#ifndef TIMBREL_MODELS_PHRASES_TRANSCRIPTION_H_
#define TIMBREL_MODELS_PHRASES_TRANSCRIPTION_H_

#include <span>

#include "absl/status/statusor.h"
#include "audio/codecs/mono_sink.h"
#include "models/model.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// Splits a monophonic clip into notes with NoteTracker, then gives each to the model as a whole.
absl::StatusOr<v1::TranscribeResponse> TranscribeClip(const Model& model,
                                                      std::span<const float> clip,
                                                      const Question& question,
                                                      const Interrupt& interrupt = {});

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PHRASES_TRANSCRIPTION_H_
