#ifndef TIMBREL_MODELS_TRAINING_HEAD_CALIBRATION_H_
#define TIMBREL_MODELS_TRAINING_HEAD_CALIBRATION_H_

#include "models/training/inner_validation.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// The map from evidence to confidence, and the bounds under which an answer is uncertain.
v1::Calibration Calibrate(InnerValidation::Result result);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_HEAD_CALIBRATION_H_
