#ifndef TIMBREL_MODELS_TRAINING_NETWORK_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_NETWORK_TRAINING_H_

#include <limits>
#include <span>

#include "absl/status/statusor.h"
#include "base/parallel.h"
#include "models/heads/mlp_ensemble.h"

namespace timbrel {

struct NetworkOptions {
  int width;  // Of each member's hidden layer.
  uint64_t seed;
  int threads;
  Progress progress;
  int64_t max_vectors;                                              // Fitted on; drawn by the seed.
  int64_t max_shown_vectors = std::numeric_limits<int64_t>::max();  // In all epochs together.
  int members = 2;
  int middle_width = 0;  // Of a second hidden layer, if positive.
  int epochs = 12;
  // These two keep a member from leaning on a few features, which a new studio would change.
  float input_noise = 0.3F;  // In a feature's deviations.
  double dropout = 0.2;
  float weight_decay = 0.3F;
  bool takes_magnitudes = false;  // As in MlpEnsemble.
  // An instrument's total weight is its number of vectors to this power: 1 weighs all vectors
  // alike, and 0 all instruments.
  double size_exponent = 0.6;
};

// `vectors` have a total variance of 1. `instruments` and `labels` are numbered from 0, and each
// instrument belongs to one label. The result does not depend on the number of threads.
absl::StatusOr<MlpEnsemble> FitNetwork(const Matrix& vectors, std::span<const int> instruments,
                                       std::span<const int> labels, const NetworkOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_NETWORK_TRAINING_H_
