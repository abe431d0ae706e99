#ifndef TIMBREL_MODELS_SVM_SVM_TRAINING_H_
#define TIMBREL_MODELS_SVM_SVM_TRAINING_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "base/parallel.h"
#include "features/math/matrix.h"
#include "models/svm/kernel_machine.h"

namespace timbrel {

struct SvmOptions {
  double c = 1;
  float gamma = 1;
  std::vector<double> class_weights;  // Factors on `c`; all 1 when empty.
  // The most vectors that one pair of classes hands to libsvm at once.
  int max_working_set = 4000;
  uint64_t seed = 0;
  int threads = 1;
};

struct TrainedSvm {
  Matrix support_vectors;  // Ordered by class.
  std::vector<int> class_sizes;
  std::vector<PairMachine> machines;
  int bounded_pairs = 0;  // Those that met max_working_set before they were solved exactly.
};

// Trains one against one, the pairs in parallel. `classes` run from 0, and each must occur.
// The result depends on the seed but not on the number of threads.
absl::StatusOr<TrainedSvm> TrainSvm(const Matrix& vectors, std::span<const int> classes,
                                    const SvmOptions& options, const Progress& progress = {});

}  // namespace timbrel

#endif  // TIMBREL_MODELS_SVM_SVM_TRAINING_H_
