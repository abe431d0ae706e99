#ifndef TIMBREL_MODELS_TRAINING_TUNING_H_
#define TIMBREL_MODELS_TRAINING_TUNING_H_

#include "absl/status/status.h"
#include "models/training/inner_validation.h"

namespace timbrel {

// Steps gamma and then C, in whichever direction helps, for as long as it does. `best` is the
// result of `recipe`, before and after.
absl::Status Tune(const InnerValidation& validation, v1::Recipe& recipe,
                  InnerValidation::Result& best, const Progress& progress);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TUNING_H_
