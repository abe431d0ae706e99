#include "models/heads/linear_algebra.h"

#include <Eigen/Cholesky>
#include <Eigen/Eigenvalues>

#include "base/parallel.h"
#include "features/math/products.h"

namespace timbrel {
namespace {

// A tile of this size fits the cache. It is no power of two, whose rows would all compete for a few
// of the cache's sets.
constexpr int kTile = 288;

Eigen::MatrixXd ToEigen(const Matrix& matrix) {
  Eigen::MatrixXd result(matrix.rows(), matrix.cols());
  for (int r = 0; r < matrix.rows(); ++r) {
    for (int c = 0; c < matrix.cols(); ++c) result(r, c) = matrix(r, c);
  }
  return result;
}

struct Tile {
  Matrix plain;
  Matrix transposed;
};

Tile CutTile(const Matrix& matrix, int top, int height, int left, int width) {
  Tile tile{Matrix(height, width), Matrix(width, height)};
  for (int r = 0; r < height; ++r) {
    std::copy_n(&matrix.row(top + r)[left], width, tile.plain.row(r).data());
    for (int c = 0; c < width; ++c) tile.transposed(c, r) = tile.plain(r, c);
  }
  return tile;
}

// The parts do not depend on the number of threads, and so neither does the result.
template <typename Work>
void ForEachPart(int first, int end, int size, int threads, const Work& work) {
  ParallelFor((end - first + size - 1) / size, threads, [&](size_t part) {
    const int start = first + static_cast<int>(part) * size;
    work(start, std::min(size, end - start));
    return absl::OkStatus();
  }).IgnoreError();
}

// Leaves Cholesky's factor in the lower triangle, a panel of columns at a time.
void Factorise(Eigen::Map<Eigen::MatrixXd>& matrix, int threads) {
  constexpr int kPanel = 128;
  const int size = static_cast<int>(matrix.rows());
  for (int left = 0; left < size; left += kPanel) {
    const int width = std::min(kPanel, size - left);
    Eigen::Ref<Eigen::MatrixXd> corner = matrix.block(left, left, width, width);
    const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> factor(corner);
    ForEachPart(left + width, size, kPanel, threads, [&](int top, int height) {
      factor.matrixU().solveInPlace<Eigen::OnTheRight>(matrix.block(top, left, height, width));
    });
    ForEachPart(left + width, size, kPanel, threads, [&](int top, int count) {
      matrix.block(top, top, size - top, count).noalias() -=
          matrix.block(top, left, size - top, width) *
          matrix.block(top, left, count, width).transpose();
    });
  }
}

}  // namespace

void ScatterSum::Add(const Matrix& rows, int threads) {
  // Sums within a tile are in floats, for speed, and those across tiles in doubles, for precision.
  const int num_tiles = (size_ + kTile - 1) / kTile;
  std::vector<std::vector<Tile>> columns(num_tiles);
  ParallelFor(num_tiles, threads, [&](size_t t) {
    const int left = static_cast<int>(t) * kTile;
    for (int first = 0; first < rows.rows(); first += kTile)
      columns[t].push_back(CutTile(rows, first, std::min(kTile, rows.rows() - first), left,
                                   std::min(kTile, size_ - left)));
    return absl::OkStatus();
  }).IgnoreError();
  ParallelFor(columns.size() * columns.size(), threads, [&](size_t task) {
    const size_t left = task / columns.size();
    const size_t right = task % columns.size();
    for (size_t i = 0; left <= right && i < columns[left].size(); ++i) {
      const Matrix product = Multiply(columns[left][i].transposed, columns[right][i].plain);
      for (int r = 0; r < product.rows(); ++r) {
        double* target = &sum_[(left * kTile + r) * size_ + right * kTile];
        for (int c = 0; c < product.cols(); ++c) target[c] += product(r, c);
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
  // The rows are added in parts, because Add() copies what it is given. Each part is whole tiles,
  // so the sum is the same.
  constexpr int kPartRows = 16 * kTile;
  for (int first = 0; first < rows.rows(); first += kPartRows) {
    const auto part =
        rows.values().subspan(static_cast<size_t>(first) * size,
                              static_cast<size_t>(std::min(kPartRows, rows.rows() - first)) * size);
    total.Add(Matrix(size, {part.begin(), part.end()}), 1);
  }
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
  return SolveSymmetricOnThreads(std::move(a), size, std::move(b), 1);
}

std::vector<double> SolveSymmetricOnThreads(std::vector<double> a, int size, std::vector<double> b,
                                            int threads) {
  constexpr int kSidesPerTask = 40;
  Eigen::Map<Eigen::MatrixXd> matrix(a.data(), size, size);
  Eigen::Map<Eigen::MatrixXd> sides(b.data(), size, std::ssize(b) / size);
  Factorise(matrix, threads);
  ForEachPart(0, static_cast<int>(sides.cols()), kSidesPerTask, threads, [&](int first, int count) {
    auto part = sides.middleCols(first, count);
    matrix.triangularView<Eigen::Lower>().solveInPlace(part);
    matrix.transpose().triangularView<Eigen::Upper>().solveInPlace(part);
  });
  return b;
}

}  // namespace timbrel
