#ifndef TIMBREL_MODELS_LIBSVM_SOLVER_H_
#define TIMBREL_MODELS_LIBSVM_SOLVER_H_

#include "features/matrix.h"
#include "models/kernel_machine.h"

namespace timbrel {

struct BinaryProblem {
  Matrix vectors;  // The positive class first. Both classes must be present.
  int num_positive = 0;
  float gamma = 1;
  double positive_cost = 1;
  double negative_cost = 1;
};

// Solves one C-SVM with libsvm, on a kernel matrix that RbfKernel fills. That takes 16 bytes for
// each pair of vectors, so the caller bounds their number. Indices are rows of `vectors`.
PairMachine SolveWithLibsvm(const BinaryProblem& problem);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_LIBSVM_SOLVER_H_
