#include "models/training/choice_fitting.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "features/math/products.h"
#include "models/heads/linear_algebra.h"

namespace timbrel {
namespace {

// The gradient is the terms' mean over the right candidates less that over all, and the curvature
// is taken to be their covariance over all.
void AddSlopes(const Choice& choice, std::span<const float> weights, std::vector<double>& gradient,
               std::vector<double>& curvature) {
  const size_t size = weights.size();
  const std::vector<float> log_odds = RowDots(choice.terms, weights);
  const float top = std::ranges::max(log_odds);
  std::vector<double> odds;
  double of_right = 1e-300;
  for (size_t c = 0; c < log_odds.size(); ++c) {
    odds.push_back(std::exp(double{log_odds[c] - top}));
    of_right += choice.right[c] ? odds[c] : 0;
  }
  const double of_all = std::reduce(odds.begin(), odds.end());
  std::vector<double> mean(size);
  for (size_t c = 0; c < odds.size(); ++c) {
    const std::span<const float> terms = choice.terms.row(static_cast<int>(c));
    const double chance = odds[c] / of_all;
    for (size_t i = 0; i < size; ++i) {
      mean[i] += chance * terms[i];
      gradient[i] += ((choice.right[c] ? odds[c] / of_right : 0) - chance) * terms[i];
      for (size_t j = 0; j < size; ++j) curvature[i * size + j] += chance * terms[i] * terms[j];
    }
  }
  for (size_t i = 0; i < size * size; ++i) curvature[i] -= mean[i / size] * mean[i % size];
}

}  // namespace

std::vector<float> FitChoices(std::span<const Choice> choices, std::span<const float> prior,
                              double pull) {
  constexpr int kMostIterations = 200;
  const size_t size = prior.size();
  std::vector<float> weights(prior.begin(), prior.end());
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    std::vector<double> gradient(size);
    std::vector<double> curvature(size * size);
    for (size_t i = 0; i < size; ++i) {
      gradient[i] = pull * (prior[i] - weights[i]);
      curvature[i * size + i] = pull;
    }
    for (const Choice& choice : choices) AddSlopes(choice, weights, gradient, curvature);
    // Newton's method, with short steps so that it cannot overshoot.
    const std::vector<double> step = SolveSymmetric(curvature, static_cast<int>(size), gradient);
    const double length =
        std::sqrt(std::inner_product(step.begin(), step.end(), step.begin(), 0.0));
    for (size_t i = 0; i < size; ++i)
      weights[i] += static_cast<float>(step[i] / std::max(1.0, length));
    if (length < 1e-3) break;
  }
  return weights;
}

}  // namespace timbrel
