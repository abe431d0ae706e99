#ifndef TIMBREL_MODELS_TRAINING_CONTENT_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_CONTENT_TRAINING_H_

#include "absl/status/status.h"
#include "models/training/example.h"
#include "models/training/training.h"

namespace timbrel {

// Trains the head that says what a clip is, on the examples whose content is labelled. If none is,
// `model` takes the reference model's, provided that the two have the same features.
absl::Status AddContentHead(Examples examples, Examples extra, const TrainingOptions& options,
                            v1::ModelFile& model);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_CONTENT_TRAINING_H_
