#include "models/heads/mlp_ensemble.h"

#include <algorithm>
#include <cmath>

#include "features/math/products.h"
#include "features/math/vector_math.h"

namespace timbrel {

Matrix WithBiases(Matrix products, std::span<const float> biases) {
  for (int r = 0; r < products.rows(); ++r) AddScaled(biases.data(), 1, products.row(r));
  return products;
}

Matrix MlpEnsemble::Layer::Apply(const Matrix& inputs) const {
  return WithBiases(MultiplyByTransposed(inputs, weights), biases);
}

Matrix WithMagnitudes(const Matrix& vectors) {
  Matrix both(vectors.rows(), 2 * vectors.cols());
  for (int r = 0; r < vectors.rows(); ++r) {
    const auto rest = std::ranges::copy(vectors.row(r), both.row(r).begin()).out;
    std::ranges::transform(vectors.row(r), rest, [](float value) { return std::abs(value); });
  }
  return both;
}

void Rectify(Matrix& values) {
  for (float& value : values.values()) value = value > 0 ? value : 0;
}

void Softmax(Matrix& scores) {
  constexpr float kLeastExponent = -30;  // Under it, products would become denormal and slow.
  for (int r = 0; r < scores.rows(); ++r) {
    const std::span<float> row = scores.row(r);
    Exponentials(row, MaxOf(row), kLeastExponent);
    const float share = 1 / SumOf(row);
    for (float& score : row) score *= share;
  }
}

Matrix MlpEnsemble::Member::HiddenUnits(const Matrix& inputs) const {
  Matrix units = hidden.Apply(inputs);
  Rectify(units);
  return units;
}

Matrix MlpEnsemble::Member::Probabilities(Matrix units) const {
  for (const Layer& layer : middle) Rectify(units = layer.Apply(units));
  Matrix scores = output.Apply(units);
  Softmax(scores);
  return scores;
}

Matrix MlpEnsemble::Score(const Matrix& vectors, std::vector<float>& nearest) const {
  Matrix mean(vectors.rows(), totals.rows());
  nearest.clear();
  const Matrix inputs = takes_magnitudes ? WithMagnitudes(vectors) : vectors;
  for (const Member& member : members) {
    Matrix hidden = member.HiddenUnits(inputs);
    if (&member == &members.front()) {
      const Matrix products = MultiplyByTransposed(hidden, prototypes);
      for (int r = 0; r < hidden.rows(); ++r)
        nearest.push_back(MaxOf(products.row(r)) /
                          std::sqrt(DotOf(hidden.row(r), hidden.row(r)) + 1e-12F));
    }
    const Matrix scores = member.Probabilities(std::move(hidden));
    AddScaled(scores.values().data(), 1 / static_cast<float>(members.size()), mean.values());
  }
  return mean;
}

Matrix MlpEnsemble::Total(const Matrix& scores) const {
  Matrix sums = Multiply(scores, totals);
  SquareRoots(sums.values());
  return sums;
}

}  // namespace timbrel
