#ifndef TIMBREL_MODELS_LINEAR_ALGEBRA_H_
#define TIMBREL_MODELS_LINEAR_ALGEBRA_H_

#include <span>
#include <vector>

#include "features/matrix.h"

// The dense linear algebra of training (Eigen).
namespace timbrel {

// The sum of the outer products of the rows with themselves, over `divisor`.
Matrix Scatter(const Matrix& rows, double divisor);

struct EigenAxes {
  std::vector<double> values;  // Falling.
  Matrix vectors;              // A column an axis, with its largest element positive.
};

// The solutions of a v = value b v, scaled to v' b v = 1. `a` is symmetric; `b` is symmetric and
// positive definite, or empty for the identity.
EigenAxes SolveEigenproblem(const Matrix& a, const Matrix& b = {});

// x with a x = b, for a symmetric, positive definite, row-major `a`.
std::vector<double> SolveSymmetric(std::span<const double> a, std::span<const double> b);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_LINEAR_ALGEBRA_H_
