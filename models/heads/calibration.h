#ifndef TIMBREL_MODELS_HEADS_CALIBRATION_H_
#define TIMBREL_MODELS_HEADS_CALIBRATION_H_

#include <span>
#include <vector>

namespace timbrel {

// What a head knew when it gave an answer on held-out data, and whether it was right.
struct HeldOutAnswer {
  std::vector<double> evidence;  // Its first element is 1.
  bool right;
};

// logistic(weights . evidence)
double Probability(std::span<const double> weights, std::span<const double> evidence);

// Logistic regression, drawn towards `prior` so that a few answers, or only right ones, still
// give usable weights.
std::vector<double> FitLogistic(std::span<const HeldOutAnswer> answers,
                                std::span<const double> prior);

// The lowest probability, but at least a half, above which `precision` of the answers are right.
double ThresholdForPrecision(std::span<const HeldOutAnswer> answers,
                             std::span<const double> weights, double precision);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_CALIBRATION_H_
