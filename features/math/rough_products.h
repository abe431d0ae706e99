#ifndef TIMBREL_FEATURES_MATH_ROUGH_PRODUCTS_H_
#define TIMBREL_FEATURES_MATH_ROUGH_PRODUCTS_H_

#include "features/math/matrix.h"

// Matrix products in 16-bit integers, of which x86 multiplies twice as many at once as floats. Each
// row of the left side and each column of the right is rounded to about a thousandth of its largest
// value, for an inner size of some hundreds. That suits training, which adds far more noise itself.
namespace timbrel {

// a b
Matrix MultiplyRoughly(const Matrix& a, const Matrix& b);

// The transpose of `a`, times `b`.
Matrix MultiplyTransposedRoughly(const Matrix& a, const Matrix& b);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_MATH_ROUGH_PRODUCTS_H_
