#ifndef TIMBREL_MODELS_TRAINING_HELD_OUT_H_
#define TIMBREL_MODELS_TRAINING_HELD_OUT_H_

#include <span>
#include <string>
#include <utility>
#include <vector>

#include "models/training/splits.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// A training checks itself by a cross-validation of this many folds.
inline constexpr int kInnerFolds = 4;

// Takes the groups from each label that one group holds alone, which could never be answered with
// that group held out. Returns how the items will then be split, in words.
std::string PrepareSplit(std::span<SplitItem> items);

// From each held-out clip's label and its answer.
v1::HeldOutScores ScoreHeldOut(std::span<const std::pair<std::string, std::string>> answers,
                               const std::string& split);

// "pure as hollow (3), plucked as pure (1)"
std::string ShowConfusions(const v1::HeldOutScores& scores);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_HELD_OUT_H_
