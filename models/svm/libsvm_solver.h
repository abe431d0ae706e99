#ifndef TIMBREL_MODELS_SVM_LIBSVM_SOLVER_H_
#define TIMBREL_MODELS_SVM_LIBSVM_SOLVER_H_

#include <memory>

#include "features/math/matrix.h"
#include "models/svm/kernel_machine.h"

struct svm_node;

namespace timbrel {

struct BinaryProblem {
  Matrix vectors;  // The positive class first. Both classes must be present.
  int num_positive = 0;
  float gamma = 1;
  double positive_cost = 1;
  double negative_cost = 1;
};

// Solves C-SVMs with libsvm, on a kernel matrix that RbfKernel fills. That takes 16 bytes for each
// pair of vectors, so the caller bounds their number. One thread at a time.
class LibsvmSolver {
 public:
  LibsvmSolver();
  ~LibsvmSolver();

  // Indices are rows of `problem.vectors`.
  PairMachine Solve(const BinaryProblem& problem);

 private:
  void PrecomputeKernel(const BinaryProblem& problem);

  // Kept from one problem to the next, because fresh pages cost more than filling them.
  std::unique_ptr<svm_node[]> nodes_;
  size_t capacity_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_SVM_LIBSVM_SOLVER_H_
