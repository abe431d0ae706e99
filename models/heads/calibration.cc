#include "models/heads/calibration.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "models/heads/linear_algebra.h"

namespace timbrel {

double Probability(std::span<const double> weights, std::span<const double> evidence) {
  return 1 /
         (1 + std::exp(-std::inner_product(weights.begin(), weights.end(), evidence.begin(), 0.0)));
}

Evidence EvidenceOfShare(double share, double lead) {
  constexpr double kLeastDoubt = 1e-4;
  share = std::clamp(share, kLeastDoubt, 1 - kLeastDoubt);
  return {.margin = lead, .own_score = std::log(share / (1 - share))};
}

std::span<const double> WeightsOfShare() {
  static const auto* const kWeights = new auto(Evidence{.constant = 0, .own_score = 1}.Values());
  return *kWeights;
}

std::vector<double> FitLogistic(std::span<const HeldOutAnswer> answers,
                                std::span<const double> prior) {
  constexpr double kPull = 0.5;  // The strength of the ridge towards the prior.
  constexpr int kMostIterations = 100;
  const size_t size = prior.size();
  std::vector<double> weights(prior.begin(), prior.end());
  for (int iteration = 0; iteration < kMostIterations; ++iteration) {
    std::vector<double> gradient(size);
    std::vector<double> hessian(size * size);
    for (size_t i = 0; i < size; ++i) {
      gradient[i] = kPull * (prior[i] - weights[i]);
      hessian[i * size + i] = kPull;
    }
    for (const HeldOutAnswer& answer : answers) {
      const double p = Probability(weights, answer.evidence);
      for (size_t i = 0; i < size; ++i) {
        gradient[i] += answer.weight * ((answer.right ? 1 : 0) - p) * answer.evidence[i];
        for (size_t j = 0; j < size; ++j)
          hessian[i * size + j] +=
              answer.weight * p * (1 - p) * answer.evidence[i] * answer.evidence[j];
      }
    }
    // Newton's method, with short steps so that it cannot overshoot.
    const std::vector<double> step = SolveSymmetric(hessian, static_cast<int>(size), gradient);
    const double length =
        std::sqrt(std::inner_product(step.begin(), step.end(), step.begin(), 0.0));
    for (size_t i = 0; i < size; ++i) weights[i] += step[i] / std::max(1.0, 2 * length);
    if (length < 1e-6) break;
  }
  return weights;
}

double ThresholdForPrecision(std::span<const HeldOutAnswer> answers,
                             std::span<const double> weights, double precision) {
  std::vector<std::tuple<double, bool, double>> ranked;
  for (const HeldOutAnswer& answer : answers)
    ranked.emplace_back(Probability(weights, answer.evidence), answer.right, answer.weight);
  std::ranges::sort(ranked, std::greater());
  double threshold = precision;
  double right = 0;
  double all = 0;
  for (const auto& [probability, is_right, weight] : ranked) {
    right += is_right ? weight : 0;
    all += weight;
    if (right >= precision * all) threshold = std::min(threshold, probability);
  }
  return std::max(0.5, threshold);
}

}  // namespace timbrel
