#ifndef TIMBREL_MODELS_TRAINING_PITCH_PITCH_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_PITCH_PITCH_TRAINING_H_

#include <span>

#include "absl/status/statusor.h"
#include "models/training/pitch/pitch_examples.h"
#include "models/training/training.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// Trains the note head, calibrated on a fifth of the groups, and the head that tells one note from
// noise and from mixtures.
absl::StatusOr<v1::PitchModel> TrainPitchModel(std::span<const PitchExample> examples,
                                               const TrainingOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_PITCH_PITCH_TRAINING_H_
