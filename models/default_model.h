#ifndef TIMBREL_MODELS_DEFAULT_MODEL_H_
#define TIMBREL_MODELS_DEFAULT_MODEL_H_

#include <memory>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "models/model.h"

namespace timbrel {

// The file models/weights/default.tmbl, which is built into the binary.
absl::string_view DefaultModelBytes();

// The built-in model, which is loaded on first need.
absl::StatusOr<std::shared_ptr<const Model>> DefaultModel();

// The built-in model's stored contents, for a training to draw on.
absl::StatusOr<std::shared_ptr<const v1::ModelFile>> DefaultModelFile();

}  // namespace timbrel

#endif  // TIMBREL_MODELS_DEFAULT_MODEL_H_
