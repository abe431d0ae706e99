#ifndef TIMBREL_FEATURES_MATH_MATRIX_H_
#define TIMBREL_FEATURES_MATH_MATRIX_H_

#include <algorithm>
#include <span>
#include <vector>

namespace timbrel {

// Row-major floats. In every feature a row is a frame or a window.
class Matrix {
 public:
  Matrix() = default;
  Matrix(int rows, int cols)
      : rows_(rows), cols_(cols), values_(static_cast<size_t>(rows) * cols) {}
  Matrix(int cols, std::vector<float> values)
      : rows_(cols == 0 ? 0 : static_cast<int>(values.size() / cols)),
        cols_(cols),
        values_(std::move(values)) {}

  int rows() const { return rows_; }
  int cols() const { return cols_; }
  bool empty() const { return rows_ == 0; }

  std::span<float> row(int r) { return {values_.data() + Offset(r), static_cast<size_t>(cols_)}; }
  std::span<const float> row(int r) const {
    return {values_.data() + Offset(r), static_cast<size_t>(cols_)};
  }
  float& operator()(int r, int c) { return values_[Offset(r) + c]; }
  float operator()(int r, int c) const { return values_[Offset(r) + c]; }
  std::span<float> values() { return values_; }
  std::span<const float> values() const { return values_; }

  // The first row sets the width; later ones must match it.
  void AppendRow(std::span<const float> row) {
    if (rows_++ == 0) cols_ = static_cast<int>(row.size());
    values_.insert(values_.end(), row.begin(), row.end());
  }

  // Room for AppendRow(), which then moves nothing.
  void Reserve(size_t rows, size_t cols) { values_.reserve(rows * cols); }

  Matrix SelectRows(std::span<const int> indices) const {
    Matrix selected(0, cols_);
    selected.Reserve(indices.size(), cols_);
    for (const int index : indices) selected.AppendRow(row(index));
    return selected;
  }

  bool operator==(const Matrix&) const = default;

 private:
  size_t Offset(int r) const { return static_cast<size_t>(r) * cols_; }

  int rows_ = 0;
  int cols_ = 0;
  std::vector<float> values_;
};

inline Matrix Transposed(const Matrix& matrix) {
  // In narrow strips, so that whole lines of the cache are read, and few are written at a time.
  constexpr int kBlock = 4;
  constexpr int kColumnsTogether = 16;
  Matrix result(matrix.cols(), matrix.rows());
  const int rows = matrix.rows() / kBlock * kBlock;
  for (int left = 0; left < matrix.cols(); left += kColumnsTogether) {
    const int right = std::min(matrix.cols(), left + kColumnsTogether);
    for (int r = 0; r < rows; r += kBlock) {
      for (int c = left; c < right; ++c) {
        const float column[kBlock] = {matrix(r, c), matrix(r + 1, c), matrix(r + 2, c),
                                      matrix(r + 3, c)};
        std::copy_n(column, kBlock, &result(c, r));
      }
    }
  }
  for (int r = rows; r < matrix.rows(); ++r) {
    for (int c = 0; c < matrix.cols(); ++c) result(c, r) = matrix(r, c);
  }
  return result;
}

inline std::vector<float> MeanRow(const Matrix& matrix) {
  std::vector<float> mean(matrix.cols());
  for (int r = 0; r < matrix.rows(); ++r) {
    for (int c = 0; c < matrix.cols(); ++c) mean[c] += matrix(r, c);
  }
  for (float& value : mean) value /= static_cast<float>(matrix.rows());
  return mean;
}

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_MATH_MATRIX_H_
