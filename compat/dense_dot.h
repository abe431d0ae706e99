#ifndef TIMBREL_COMPAT_DENSE_DOT_H_
#define TIMBREL_COMPAT_DENSE_DOT_H_

#include "models/svm/rbf_kernel.h"

namespace timbrel {

inline double DenseDot(std::span<const float> weights, const float* values) {
  double sum = 0;
  AddDenseDots(weights, values, 0, {&sum, 1});
  return sum;
}

}  // namespace timbrel

#endif  // TIMBREL_COMPAT_DENSE_DOT_H_
