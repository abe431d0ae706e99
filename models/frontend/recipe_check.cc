#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "models/frontend/analyzer.h"

namespace timbrel {

absl::Status CheckRecipe(const v1::Recipe& recipe, std::span<const FeatureSet> sets) {
  std::set<std::string> seen;
  for (const std::string& name : recipe.features()) {
    if (FindFeatureSet(name, sets) != nullptr && seen.insert(name).second) continue;
    const auto add_name = [](std::string* out, const FeatureSet& set) {
      absl::StrAppend(out, set.name);
    };
    return absl::InvalidArgumentError(absl::StrCat("the feature set \"", name,
                                                   "\" is unknown or named twice; choose from ",
                                                   absl::StrJoin(sets, ", ", add_name)));
  }
  if (recipe.features().empty() != recipe.has_bark_family()) {
    return absl::InvalidArgumentError("a recipe has either feature sets or Guven's parameters");
  }
  const auto& ends = recipe.window_ends_s();
  if (!recipe.has_bark_family() &&
      (ends.empty() || ends.size() > 8 || !std::ranges::is_sorted(ends) ||
       !std::ranges::all_of(ends, [](double end) { return end >= 0.05 && end <= 2; }))) {
    return absl::InvalidArgumentError(
        "a recipe has 1 to 8 windows, with rising ends from 0.05 to 2 s");
  }
  if (!(recipe.c() >= 1e-3 && recipe.c() <= 1e4 && recipe.gamma() >= 1e-3 &&
        recipe.gamma() <= 1e3)) {
    return absl::InvalidArgumentError("C must be 0.001 to 10000, and gamma 0.001 to 1000");
  }
  if (recipe.kind_map_centres() < 0 || recipe.kind_map_centres() > 8192)
    return absl::InvalidArgumentError("the metric has at most 8192 centres");
  const auto [narrowest, widest] =
      std::minmax({recipe.network_width(), recipe.network_middle_width()});
  if (narrowest < 0 || widest > 4096)
    return absl::InvalidArgumentError("a network is at most 4096 wide");
  if (recipe.projection_size() < 0 ||
      (recipe.projection_size() > 0 && !(recipe.shrinkage() >= 1e-3 && recipe.shrinkage() <= 1))) {
    return absl::InvalidArgumentError(
        "the projection needs a positive size and a shrinkage of 0.001 to 1");
  }
  return absl::OkStatus();
}

}  // namespace timbrel
