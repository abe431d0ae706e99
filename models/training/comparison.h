#ifndef TIMBREL_MODELS_TRAINING_COMPARISON_H_
#define TIMBREL_MODELS_TRAINING_COMPARISON_H_

#include <span>

#include "models/training/scoring.h"

namespace timbrel {

// Two models' answers to the same clips, in the same order.
v1::Comparison CompareAnswers(std::span<const ScoredClip> first,
                              std::span<const ScoredClip> second);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_COMPARISON_H_
