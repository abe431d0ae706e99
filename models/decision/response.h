#ifndef TIMBREL_MODELS_DECISION_RESPONSE_H_
#define TIMBREL_MODELS_DECISION_RESPONSE_H_

#include "models/decision/decision.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// The message for a decision of that model, with its warnings. The service adds only what it knows
// of the file and of the model's name.
v1::ClassifyResponse WriteResponse(Decision decision, const v1::ModelInfo& model);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_DECISION_RESPONSE_H_
