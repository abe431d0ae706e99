#include "models/heads/projection.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "models/heads/linear_algebra.h"

namespace timbrel {
namespace {

constexpr float kLimitDeviations = 4;

// A row an instrument.
Matrix InstrumentMeans(const Matrix& vectors, std::span<const int> instruments) {
  const int cols = vectors.cols();
  std::vector<int> counts(std::ranges::max(instruments) + 1);
  std::vector<double> sums(counts.size() * cols);
  for (int r = 0; r < vectors.rows(); ++r) {
    ++counts[instruments[r]];
    for (int c = 0; c < cols; ++c)
      sums[static_cast<size_t>(instruments[r]) * cols + c] += vectors(r, c);
  }
  Matrix means(static_cast<int>(counts.size()), cols);
  for (size_t i = 0; i < sums.size(); ++i)
    means.values()[i] = static_cast<float>(sums[i] / std::max(1, counts[i / cols]));
  return means;
}

// Each standardised feature's correlation ratio with the labels, at a mean square of 1.
std::vector<float> RelevanceOf(const Matrix& scaled, std::span<const int> labels) {
  const Matrix means = InstrumentMeans(scaled, labels);
  std::vector<float> relevance(scaled.cols(), 1e-9F);
  for (const int label : labels) {
    for (int c = 0; c < scaled.cols(); ++c) relevance[c] += means(label, c) * means(label, c);
  }
  const float usual = SumOf(relevance) / static_cast<float>(relevance.size());
  for (float& value : relevance) value = std::sqrt(value / usual);
  return relevance;
}

}  // namespace

Matrix Projection::Apply(Matrix vectors) const {
  if (vectors.cols() > std::ssize(mean)) {
    const Matrix wide = std::exchange(vectors, {});
    for (int r = 0; r < wide.rows(); ++r) vectors.AppendRow(wide.row(r).first(mean.size()));
  }
  for (int r = 0; r < vectors.rows(); ++r) {
    const std::span<float> row = vectors.row(r);
    const float most = limit;
#pragma omp simd
    for (size_t c = 0; c < row.size(); ++c) {
      const float scaled = (row[c] - mean[c]) * scale[c];
      row[c] = scaled < -most ? -most : scaled > most ? most : scaled;
    }
  }
  if (axes.empty()) return vectors;
  return Multiply(vectors, axes);
}

Projection FitScaling(const Matrix& vectors) {
  const Matrix means = InstrumentMeans(vectors, std::vector<int>(vectors.rows()));
  const float share = 1 / std::sqrt(static_cast<float>(vectors.cols()));
  Projection projection{.mean = {means.values().begin(), means.values().end()},
                        .limit = kLimitDeviations * share};
  std::vector<double> squares(vectors.cols());
  for (int r = 0; r < vectors.rows(); ++r) {
    for (int c = 0; c < vectors.cols(); ++c) {
      const double difference = vectors(r, c) - projection.mean[c];
      squares[c] += difference * difference;
    }
  }
  for (const double sum : squares) {
    const auto deviation = static_cast<float>(std::sqrt(sum / vectors.rows()));
    projection.scale.push_back(deviation > 1e-6F ? share / deviation : 0);
  }
  return projection;
}

Projection FitCommonScale(const Matrix& vectors) {
  Projection projection = FitScaling(vectors);
  // Each scale is the inverse of a deviation, times the root of 1 / cols.
  double variance = 1e-12;
  for (const float scale : projection.scale)
    variance += scale > 0 ? 1 / (static_cast<double>(scale) * scale * vectors.cols()) : 0;
  std::ranges::fill(projection.scale, static_cast<float>(1 / std::sqrt(variance)));
  projection.limit = kLimitDeviations;
  return projection;
}

Projection FitDiscriminant(const Matrix& vectors, std::span<const int> instruments, int size,
                           double shrinkage, std::span<const int> labels) {
  Projection projection = FitScaling(vectors);
  const int cols = vectors.cols();
  Matrix scaled = projection.Apply(vectors);
  const std::vector<float> weights =
      labels.empty() ? std::vector(cols, 1.0F) : RelevanceOf(scaled, labels);
  for (int r = 0; r < scaled.rows(); ++r)
    MultiplyElements(scaled.row(r).data(), weights.data(), scaled.row(r));
  const Matrix total = Scatter(scaled, scaled.rows());
  const Matrix means = InstrumentMeans(scaled, instruments);
  for (int r = 0; r < scaled.rows(); ++r) {
    for (int c = 0; c < cols; ++c) scaled(r, c) -= means(instruments[r], c);
  }
  Matrix within = Scatter(scaled, scaled.rows());
  // With few vectors for each feature, the covariance is mostly chance.
  const auto pull =
      static_cast<float>(std::max(shrinkage, static_cast<double>(cols) / (cols + vectors.rows())));
  for (float& value : within.values()) value *= 1 - pull;
  for (int c = 0; c < cols; ++c) within(c, c) += pull / static_cast<float>(cols);

  const EigenAxes solution = SolveEigenproblem(total, within);
  projection.axes = Matrix(cols, std::min(size, cols));
  double variance = 1e-12;
  for (int axis = 0; axis < projection.axes.cols(); ++axis)
    variance += std::max(0.0, solution.values[axis]);
  for (int c = 0; c < cols; ++c) {
    for (int axis = 0; axis < projection.axes.cols(); ++axis) {
      projection.axes(c, axis) =
          weights[c] * static_cast<float>(solution.vectors(c, axis) / std::sqrt(variance));
    }
  }
  return projection;
}

}  // namespace timbrel
