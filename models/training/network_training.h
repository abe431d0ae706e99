#ifndef TIMBREL_MODELS_TRAINING_NETWORK_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_NETWORK_TRAINING_H_

#include <span>

#include "absl/status/statusor.h"
#include "base/parallel.h"
#include "models/heads/network.h"

namespace timbrel {

struct NetworkOptions {
  int width;  // Of each member's hidden layer.
  uint64_t seed;
  int threads;
  Progress progress;
  int64_t max_vectors;  // Fitted on; drawn by the seed.
};

// `vectors` have a total variance of 1. `instruments` and `labels` are numbered from 0, and each
// instrument belongs to one label. The result does not depend on the number of threads.
absl::StatusOr<Network> FitNetwork(const Matrix& vectors, std::span<const int> instruments,
                                   std::span<const int> labels, const NetworkOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_NETWORK_TRAINING_H_
