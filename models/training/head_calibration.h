#ifndef TIMBREL_MODELS_TRAINING_HEAD_CALIBRATION_H_
#define TIMBREL_MODELS_TRAINING_HEAD_CALIBRATION_H_

#include "models/training/inner_validation.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// Gives `head` its maps from evidence to confidence, for the label and the instrument of one clip
// and of several, and the bounds under which an answer is uncertain.
absl::Status Calibrate(InnerValidation::Result result, double precision, v1::Head& head);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_HEAD_CALIBRATION_H_
