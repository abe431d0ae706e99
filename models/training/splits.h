#ifndef TIMBREL_MODELS_TRAINING_SPLITS_H_
#define TIMBREL_MODELS_TRAINING_SPLITS_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "base/random.h"

namespace timbrel {

struct SplitItem {
  std::string label;
  std::string group;  // An item without one is a group of its own.
};

// A fold from 0 for each item. Groups stay whole, and each label is spread as evenly as they allow.
std::vector<int> AssignFolds(std::span<const SplitItem> items, int num_folds, uint64_t seed);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_SPLITS_H_
