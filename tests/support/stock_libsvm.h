#ifndef TIMBREL_TESTS_SUPPORT_STOCK_LIBSVM_H_
#define TIMBREL_TESTS_SUPPORT_STOCK_LIBSVM_H_

#include <memory>
#include <span>
#include <vector>

#include "features/math/matrix.h"
#include "models/svm/svm_training.h"

namespace timbrel {

// libsvm as it comes, with its own RBF kernel: the reference for Timbrel's training and prediction.
class StockLibsvm {
 public:
  // `classes` must first occur in rising order, which is then libsvm's order too.
  StockLibsvm(const Matrix& vectors, std::span<const int> classes, double c, double gamma);
  ~StockLibsvm();

  // svm_predict_values() for each row.
  Matrix Decide(const Matrix& vectors) const;
  // The same model in Timbrel's form.
  KernelMachine ToKernelMachine() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

// Overlapping clouds with a total variance near 1. Row r is of class r % num_classes.
Matrix MakeClouds(int rows, int cols, int num_classes, uint64_t seed, std::vector<int>& classes);

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_STOCK_LIBSVM_H_
