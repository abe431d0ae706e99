#ifndef TIMBREL_MODELS_DECISION_CLASSIFY_H_
#define TIMBREL_MODELS_DECISION_CLASSIFY_H_

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "base/interrupt.h"
#include "models/model.h"

namespace timbrel {

// Gathers a clip's evidence, decides, and writes the response. This is Model::ClassifyAudio() for a
// caller that may interrupt it.
absl::StatusOr<v1::ClassifyResponse> ClassifyWholeClip(const Model& model, const Audio& audio,
                                                       const ClassifyOptions& options,
                                                       const Interrupt& interrupt = {});

}  // namespace timbrel

#endif  // TIMBREL_MODELS_DECISION_CLASSIFY_H_
