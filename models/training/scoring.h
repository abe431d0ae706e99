#ifndef TIMBREL_MODELS_TRAINING_SCORING_H_
#define TIMBREL_MODELS_TRAINING_SCORING_H_

#include <span>
#include <string>
#include <utility>

#include "models/training/example.h"
#include "timbrel/v1/classifier.pb.h"
#include "timbrel/v1/evaluation.pb.h"

namespace timbrel {

struct ScoredClip {
  std::string path;  // UTF-8.
  ClipLabels truth;
  v1::ClassifyResponse answer;
  std::string fold;  // Only in a cross-validation.

  // The family, or "(silent)".
  std::string AnsweredLabel() const {
    return answer.silent() ? "(silent)" : answer.family().label();
  }
  bool right() const { return AnsweredLabel() == truth.label; }
};

// A clip that was taken for silence counts as wrong.
v1::Scores Score(std::span<const ScoredClip> clips);

// The mean gap between confidence and accuracy over ten bins, for pairs of confidence and
// rightness.
double CalibrationError(std::span<const std::pair<double, bool>> answers);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_SCORING_H_
