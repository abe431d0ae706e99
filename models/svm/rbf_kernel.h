#ifndef TIMBREL_MODELS_SVM_RBF_KERNEL_H_
#define TIMBREL_MODELS_SVM_RBF_KERNEL_H_

#include <cstdint>
#include <span>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// exp(-gamma |x - v|^2) between any vectors x and a fixed set of vectors v, in dense floats on the
// widest instructions that the processor has. Immutable, so one instance serves every thread.
class RbfKernel {
 public:
  // The set is stored in panels of this many vectors, a dimension at a time.
  static constexpr int kPanelSize = 16;

  // `vectors` is row-major.
  RbfKernel(std::span<const float> vectors, int dimensions, float gamma);

  int size() const { return size_; }
  int padded_size() const { return static_cast<int>(biases_.size()) / kPanelSize * kPanelSize; }

  // Row i of `out` receives the values for row first + i of `queries`, for `count` rows.
  // `out` must have padded_size() columns; those past size() become 0.
  void Evaluate(const Matrix& queries, int first, int count, Matrix& out) const;

 private:
  int size_;
  int dimensions_;
  float gamma_;
  // Times 2 gamma, from `offset_` on, which is aligned to a cache line. Exponents are to base 2.
  std::vector<float> panels_;
  size_t offset_ = 0;
  std::vector<float> biases_;  // -gamma |v|^2
};

// The sum of weights[i] * values[indices[i]].
float SparseDot(std::span<const int32_t> indices, const float* weights, const float* values);

// Adds the sum of weights[i] * values[i] to each of `sums`, for rows of values `stride` apart.
void AddDenseDots(std::span<const float> weights, const float* values, size_t stride,
                  std::span<double> sums);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_SVM_RBF_KERNEL_H_
