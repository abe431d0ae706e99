#ifndef TIMBREL_MODELS_HEADS_LINEAR_ALGEBRA_H_
#define TIMBREL_MODELS_HEADS_LINEAR_ALGEBRA_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

// The dense linear algebra of training (Eigen).
namespace timbrel {

// The sum of the outer products of rows with themselves. It is the same on any number of threads.
class ScatterSum {
 public:
  explicit ScatterSum(int size) : size_(size), sum_(static_cast<size_t>(size) * size) {}

  // Takes the first `size` columns.
  void Add(const Matrix& rows, int threads);
  std::vector<double> Take() &&;

 private:
  int size_;
  std::vector<double> sum_;  // Its upper triangle, until it is taken.
};

// The ScatterSum of `rows`, divided by `divisor`.
Matrix Scatter(const Matrix& rows, double divisor);

struct EigenAxes {
  std::vector<double> values;  // Falling.
  Matrix vectors;              // A column an axis, with its largest element positive.
};

// The solutions of a v = value b v, scaled to v' b v = 1. `a` is symmetric; `b` is symmetric and
// positive definite, or empty for the identity.
EigenAxes SolveEigenproblem(const Matrix& a, const Matrix& b = {});

// x with a x = b, for a symmetric, positive definite `a` of `size` rows. `b` may hold several
// right sides, one after another, and so then does x.
std::vector<double> SolveSymmetric(std::vector<double> a, int size, std::vector<double> b);
std::vector<double> SolveSymmetricOnThreads(std::vector<double> a, int size, std::vector<double> b,
                                            int threads);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_LINEAR_ALGEBRA_H_
