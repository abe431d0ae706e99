#ifndef TIMBREL_MODELS_TRANSCRIPTION_WHOLE_CLIP_H_
#define TIMBREL_MODELS_TRANSCRIPTION_WHOLE_CLIP_H_

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "base/interrupt.h"
#include "models/model.h"

namespace timbrel {

// Model::ClassifyAudio(), but a chord gets its name, a phrase or a loop its tempo and key, and a
// phrase's family and instrument are pooled over its notes. A model without a content head judges
// one note of a phrase.
absl::StatusOr<v1::ClassifyResponse> ClassifyWholeClip(const Model& model, const Audio& audio,
                                                       const ClassifyOptions& options,
                                                       const Interrupt& interrupt = {});

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_WHOLE_CLIP_H_
