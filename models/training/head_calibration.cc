#include "models/training/head_calibration.h"

#include <algorithm>

#include "models/heads/head.h"

namespace timbrel {
namespace {

// Above the 90% that is promised for answers that are not uncertain, as new data is never the same.
constexpr double kCertainPrecision = 0.92;
// A sound is unlike anything known under this share of the held-out answers' first percentile.
constexpr double kLeastSimilarityShare = 0.9;

}  // namespace

v1::Calibration Calibrate(InnerValidation::Result result) {
  const std::vector<double> weights = FitLogistic(result.answers, Head::PriorWeights());
  v1::Calibration calibration;
  calibration.mutable_weights()->Assign(weights.begin(), weights.end());
  calibration.set_threshold(ThresholdForPrecision(result.answers, weights, kCertainPrecision));
  calibration.set_num_answers(static_cast<int>(result.answers.size()));
  std::ranges::sort(result.similarities);
  if (!result.similarities.empty())
    calibration.set_min_similarity(kLeastSimilarityShare *
                                   result.similarities[result.similarities.size() / 100]);
  return calibration;
}

}  // namespace timbrel
