#ifndef TIMBREL_CLIENT_REPORT_MODEL_REPORT_H_
#define TIMBREL_CLIENT_REPORT_MODEL_REPORT_H_

#include <string>

#include "timbrel/v1/models.pb.h"

namespace timbrel {

// A row for each model.
std::string ModelsAsText(const v1::ListModelsResponse& models);

// All that one model says of itself.
std::string ModelAsText(const v1::ModelInfo& model);

// The accuracy, the split, each label's recall and the worst confusions. Empty if there are none.
std::string HeldOutAsText(const v1::Provenance& provenance);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_MODEL_REPORT_H_
