#include "models/linear_algebra.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "features/vector_math.h"
#include "models/parallel.h"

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

void ScatterSum::Add(const Matrix& rows, int threads) {
  // Tiles fit the cache. Floats within one, for speed; doubles across them, for precision.
  constexpr int kTile = 256;
  const int num_tiles = (size_ + kTile - 1) / kTile;
  ParallelFor(num_tiles, threads, [&](size_t task) {
    const int right = (num_tiles - 1 - static_cast<int>(task)) * kTile;
    const int width = std::min(kTile, size_ - right);
    for (int first = 0; first < rows.rows(); first += kTile) {
      Matrix block(std::min(kTile, rows.rows() - first), width);
      for (int r = 0; r < block.rows(); ++r)
        std::copy_n(&rows.row(first + r)[right], width, block.row(r).data());
      for (int left = 0; left <= right; left += kTile) {
        Matrix transposed(std::min(kTile, size_ - left), block.rows());
        for (int strip = 0; strip < block.rows(); strip += 16) {
          for (int c = 0; c < transposed.rows(); ++c) {
            for (int r = strip; r < std::min(strip + 16, block.rows()); ++r)
              transposed(c, r) = rows(first + r, left + c);
          }
        }
        const Matrix product = Multiply(transposed, block);
        for (int r = 0; r < product.rows(); ++r) {
          double* target = &sum_[static_cast<size_t>(left + r) * size_ + right];
          for (int c = 0; c < width; ++c) target[c] += product(r, c);
        }
      }
    }
    return absl::OkStatus();
  }).IgnoreError();
}

std::vector<double> ScatterSum::Take() && {
  const size_t size = size_;
  for (size_t r = 0; r < size; ++r) {
    for (size_t c = 0; c < r; ++c) sum_[r * size + c] = sum_[c * size + r];
  }
  return std::move(sum_);
}

Matrix Scatter(const Matrix& rows, double divisor) {
  const int size = rows.cols();
  ScatterSum total(size);
  total.Add(rows, 1);
  const std::vector<double> sum = std::move(total).Take();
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

std::vector<double> SolveSymmetric(std::vector<double> a, int size, std::vector<double> b) {
  Eigen::Map<Eigen::MatrixXd> matrix(a.data(), size, size);
  Eigen::Map<Eigen::MatrixXd> sides(b.data(), size, std::ssize(b) / size);
  Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>>(matrix).solveInPlace(sides);
  return b;
}

}  // namespace timbrel
