#include "models/training/splits.h"

#include <algorithm>
#include <map>

namespace timbrel {

std::vector<int> AssignFolds(std::span<const SplitItem> items, int num_folds, uint64_t seed) {
  std::vector<std::vector<size_t>> groups;
  std::map<std::string, size_t> named;
  for (size_t i = 0; i < items.size(); ++i) {
    const size_t group = items[i].group.empty()
                             ? groups.size()
                             : named.emplace(items[i].group, groups.size()).first->second;
    if (group == groups.size()) groups.emplace_back();
    groups[group].push_back(i);
  }
  Random(seed).Shuffle(groups);

  // Each group goes where its first item's label is rarest, and among such folds to the smallest.
  std::vector<int> folds(items.size());
  std::vector<std::map<std::string, int>> counts(num_folds);
  std::vector<size_t> sizes(num_folds);
  for (const std::vector<size_t>& group : groups) {
    const auto load = [&](int fold) {
      return std::pair(counts[fold][items[group[0]].label], sizes[fold]);
    };
    int best = 0;
    for (int fold = 1; fold < num_folds; ++fold) best = load(fold) < load(best) ? fold : best;
    sizes[best] += group.size();
    for (const size_t i : group) {
      folds[i] = best;
      ++counts[best][items[i].label];
    }
  }
  return folds;
}

}  // namespace timbrel
