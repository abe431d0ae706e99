#ifndef TIMBREL_FEATURES_VECTOR_MATH_H_
#define TIMBREL_FEATURES_VECTOR_MATH_H_

#include <span>

#include "features/matrix.h"

// The inner loops of the features, on the widest vectors that the processor has.
namespace timbrel {

// power[k] = re^2 + im^2, from interleaved pairs.
void SquaredMagnitudes(const float* interleaved, std::span<float> power);

// x = 10 log10(max(x, floor)). `floor` must be positive.
void ToDecibels(std::span<float> values, float floor);

void SquareRoots(std::span<float> values);

// out[i] = a[i] * b[i]
void MultiplyElements(const float* a, const float* b, std::span<float> out);

// The greatest value; `values` must not be empty.
float MaxOf(std::span<const float> values);

// out[i] += sum over j of taps[j] * input[i + j]
void AddCorrelation(const float* input, std::span<const float> taps, std::span<float> out);

// The matrix product a b. Columns of `a` past the rows of `b` are ignored.
Matrix Multiply(const Matrix& a, const Matrix& b);

// The same for a left side whose rows lie anywhere, such as overlapping frames of a signal.
Matrix Multiply(std::span<const float* const> rows, const Matrix& b);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_VECTOR_MATH_H_
