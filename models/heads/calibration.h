#ifndef TIMBREL_MODELS_HEADS_CALIBRATION_H_
#define TIMBREL_MODELS_HEADS_CALIBRATION_H_

#include <span>
#include <vector>

namespace timbrel {

// What speaks for a head's answer. A calibration holds a weight for each field, in this order.
struct Evidence {
  static constexpr int kSize = 5;

  double constant = 1;
  double margin = 0;      // The winner's score less its best rival's.
  double own_score = 0;   // Positive where the winner beats every rival.
  double vote_share = 0;  // The winner's part of the vote.
  // For a label, the likeness to the training data; for a note, the surest frame's score.
  double support = 0;

  std::vector<double> Values() const { return {constant, margin, own_score, vote_share, support}; }
};

// What a head knew when it gave an answer on held-out data, and whether it was right.
struct HeldOutAnswer {
  std::vector<double> evidence;  // Evidence::Values()
  bool right;
  double weight = 1;  // How much it counts.
};

// logistic(weights . evidence)
double Probability(std::span<const double> weights, std::span<const double> evidence);

// The evidence for the largest of some shares, which is `share` and leads by `lead`.
Evidence EvidenceOfShare(double share, double lead);
// The weights under which that evidence gives the share itself.
std::span<const double> WeightsOfShare();

// Logistic regression, drawn towards `prior` so that a few answers, or only right ones, still
// give usable weights.
std::vector<double> FitLogistic(std::span<const HeldOutAnswer> answers,
                                std::span<const double> prior);

// The lowest probability, but at least a half, above which `precision` of the answers are right.
double ThresholdForPrecision(std::span<const HeldOutAnswer> answers,
                             std::span<const double> weights, double precision);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_CALIBRATION_H_
