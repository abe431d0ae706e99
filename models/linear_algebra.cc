#include "models/linear_algebra.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "features/vector_math.h"

namespace timbrel {
namespace {

Eigen::MatrixXd ToEigen(const Matrix& matrix) {
  Eigen::MatrixXd result(matrix.rows(), matrix.cols());
  for (int r = 0; r < matrix.rows(); ++r) {
    for (int c = 0; c < matrix.cols(); ++c) result(r, c) = matrix(r, c);
  }
  return result;
}

}  // namespace

Matrix Scatter(const Matrix& rows, double divisor) {
  // Floats within a block, for speed; doubles across blocks, for precision.
  constexpr int kBlock = 256;
  const int size = rows.cols();
  std::vector<double> sum(static_cast<size_t>(size) * size);
  for (int first = 0; first < rows.rows(); first += kBlock) {
    Matrix block(std::min(kBlock, rows.rows() - first), size);
    Matrix transposed(size, block.rows());
    for (int r = 0; r < block.rows(); ++r) {
      for (int c = 0; c < size; ++c) transposed(c, r) = block(r, c) = rows(first + r, c);
    }
    const Matrix product = Multiply(transposed, block);
    for (size_t i = 0; i < sum.size(); ++i) sum[i] += product.values()[i];
  }
  Matrix scatter(size, size);
  for (size_t i = 0; i < sum.size(); ++i)
    scatter.values()[i] = static_cast<float>(sum[i] / divisor);
  return scatter;
}

EigenAxes SolveEigenproblem(const Matrix& a, const Matrix& b) {
  const int size = a.rows();
  const Eigen::MatrixXd metric = b.empty() ? Eigen::MatrixXd::Identity(size, size) : ToEigen(b);
  const Eigen::GeneralizedSelfAdjointEigenSolver<Eigen::MatrixXd> solver(ToEigen(a), metric);
  EigenAxes axes{.vectors = Matrix(size, size)};
  for (int axis = 0; axis < size; ++axis) {
    const auto vector = solver.eigenvectors().col(size - 1 - axis);
    const double sign = vector.maxCoeff() >= -vector.minCoeff() ? 1 : -1;
    axes.values.push_back(solver.eigenvalues()(size - 1 - axis));
    for (int r = 0; r < size; ++r) axes.vectors(r, axis) = static_cast<float>(sign * vector(r));
  }
  return axes;
}

std::vector<double> SolveSymmetric(std::span<const double> a, std::span<const double> b) {
  const Eigen::Index size = std::ssize(b);
  const Eigen::MatrixXd matrix = Eigen::Map<const Eigen::MatrixXd>(a.data(), size, size);
  const Eigen::VectorXd x = matrix.llt().solve(Eigen::Map<const Eigen::VectorXd>(b.data(), size));
  return {x.begin(), x.end()};
}

}  // namespace timbrel
