#ifndef TIMBREL_MODELS_SVM_KERNEL_MACHINE_H_
#define TIMBREL_MODELS_SVM_KERNEL_MACHINE_H_

#include <cstdint>
#include <vector>

#include "features/math/matrix.h"
#include "models/svm/rbf_kernel.h"

namespace timbrel {

// The decision function of one pair of classes over a set of vectors.
struct PairMachine {
  std::vector<int32_t> indices;
  std::vector<float> coefficients;
  double rho = 0;
};

// One-against-one decision functions that share their support vectors.
// Immutable, so one instance serves every thread.
class KernelMachine {
 public:
  struct Decisions {
    // A row a vector; a column a machine, as libsvm orders them: (0,1), (0,2), ..., (1,2), ...
    Matrix values;
    // Each vector's kernel value with its nearest support vector: near 0 for one unlike any.
    std::vector<float> nearest;
  };

  // Every index must lie within `support`.
  KernelMachine(RbfKernel support, std::vector<PairMachine> machines);

  Decisions Decide(const Matrix& vectors) const;

 private:
  // The coefficients of neighbouring support vectors, with zeroes for those that are not used.
  struct Run {
    int32_t first;
    std::vector<float> coefficients;
  };

  // A machine that uses much of its two classes has a run for each; any other keeps its indices.
  struct Layout {
    std::vector<Run> runs;
    PairMachine scattered;
  };

  static Layout LayOut(PairMachine machine);

  RbfKernel support_;
  std::vector<Layout> machines_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_SVM_KERNEL_MACHINE_H_
