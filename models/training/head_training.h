#ifndef TIMBREL_MODELS_TRAINING_HEAD_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_HEAD_TRAINING_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "features/math/matrix.h"
#include "models/training/training.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// One clip as one head sees it.
struct HeadExample {
  std::string label;
  std::string kind;  // The released name of instrument().
  std::string group;
  std::vector<const Matrix*> takes;  // The clip's own vectors, and then its altered copies'.
  bool may_hold_out = true;

  const std::string& instrument() const { return kind; }
};

struct TrainedHead {
  v1::Head head;
  v1::Recipe recipe;  // With the C and gamma that were used.
  int64_t num_vectors = 0;
  int bounded_pairs = 0;
  v1::HeldOutScores held_out;  // Of no clips if none was held out.
};

// Fits the projection and the SVM on all examples. C and gamma (with `options.tune`) and the
// calibration come from an inner cross-validation over whole groups of the same examples.
absl::StatusOr<TrainedHead> TrainHead(std::span<const HeadExample> examples,
                                      const v1::Recipe& recipe, const TrainingOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_HEAD_TRAINING_H_
