#ifndef TIMBREL_MODELS_TRAINING_TEACHING_H_
#define TIMBREL_MODELS_TRAINING_TEACHING_H_

#include <string>

#include "absl/status/statusor.h"
#include "base/parallel.h"
#include "models/training/example.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// The bound on the clips of all of a model's taught classes, altered copies included. Each adds to
// every answer's cost.
inline constexpr int kMaxTaughtClips = 20000;

// `base` with taught classes for `examples`, which its own analyzer made and of which none is
// silent. An example needs a label or an instrument. A clip that was taught before takes its new
// labels.
absl::StatusOr<v1::ModelFile> TeachModel(v1::ModelFile base, Examples examples,
                                         const std::string& description);

// Teaches `base` each part of the examples in turn, and answers the rest. A clip with an instrument
// is scored by that.
absl::StatusOr<v1::HeldOutScores> ValidateTeaching(const v1::ModelFile& base, Examples examples,
                                                   uint64_t seed, const Progress& progress);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TEACHING_H_
