#ifndef TIMBREL_MODELS_TRAINING_HEAD_FITTING_H_
#define TIMBREL_MODELS_TRAINING_HEAD_FITTING_H_

#include "absl/status/statusor.h"
#include "models/training/training_set.h"

namespace timbrel {

// Solves the SVM with the recipe's C and gamma. The head has no calibration yet.
absl::StatusOr<TrainedHead> FitHead(const TrainingSet& set, const v1::Recipe& recipe,
                                    const TrainingOptions& options, const Progress& progress);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_HEAD_FITTING_H_
