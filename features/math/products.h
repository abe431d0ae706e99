#ifndef TIMBREL_FEATURES_MATH_PRODUCTS_H_
#define TIMBREL_FEATURES_MATH_PRODUCTS_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

// Matrix products and filters, on the widest vectors that the processor has. A row of a result does
// not depend on the rows that were computed with it.
namespace timbrel {

// out[i] += sum over j of taps[j] * input[i + j]
void AddCorrelation(const float* input, std::span<const float> taps, std::span<float> out);

// out[i] = sum over j of taps[j] * input[i * stride + j]
void StridedDots(const float* input, size_t stride, std::span<const float> taps,
                 std::span<float> out);

// Each row's sum, weighted by `weights` from the column `first` on.
std::vector<float> RowDots(const Matrix& matrix, std::span<const float> weights, int first = 0);

// The matrix product a b.
Matrix Multiply(const Matrix& a, const Matrix& b);

// The product of `a` and the transpose of `b`: faster for a few long rows, as `b` is read once, in
// order. Columns of `a` past those of `b` are ignored.
Matrix MultiplyByTransposed(const Matrix& a, const Matrix& b);

// The same as Multiply() for a left side whose rows lie anywhere, such as overlapping frames of a
// signal.
Matrix Multiply(std::span<const float* const> rows, const Matrix& b);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_MATH_PRODUCTS_H_
