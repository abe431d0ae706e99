#ifndef TIMBREL_MODELS_TRAINING_SURROUNDINGS_H_
#define TIMBREL_MODELS_TRAINING_SURROUNDINGS_H_

#include "absl/status/statusor.h"
#include "models/training/augment/augment.h"
#include "timbrel/v1/models.pb.h"

namespace timbrel {

// Decodes the rooms and noises of a training. An error numbers the file within its list.
absl::StatusOr<Surroundings> DecodeSurroundings(const v1::TrainingStart& start);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_SURROUNDINGS_H_
