#include "models/recipe.h"

#include <algorithm>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"

namespace timbrel {
namespace {

v1::Recipe WindowedRecipe(const std::string& name, const std::vector<std::string>& features) {
  v1::Recipe recipe;
  recipe.set_name(name);
  recipe.mutable_features()->Assign(features.begin(), features.end());
  for (const double end_s : {0.25, 0.7, 1.8}) recipe.add_window_ends_s(end_s);
  recipe.set_vote(v1::VOTE_DISTANCE_WEIGHTED);
  recipe.set_c(4);
  recipe.set_gamma(1);
  return recipe;
}

v1::Recipe FullRecipe() {
  v1::Recipe recipe = WindowedRecipe(
      "full", {"cqt-sec", "mfcc", "bark", "shape", "envelope", "attack", "harmonics", "pitch",
               "residual", "waveform", "resonances", "partials", "course", "noise"});
  recipe.set_projection_size(72);
  recipe.set_shrinkage(0.03);
  recipe.set_kind_map_centres(2560);
  recipe.set_network_width(384);
  recipe.set_c(0.05);
  recipe.set_gamma(0.14);
  return recipe;
}

// The parameters of the paper's two experiments.
v1::Recipe BarkRecipe() {
  v1::Recipe recipe = WindowedRecipe("bark", {});
  recipe.clear_window_ends_s();
  for (const auto& [parameters, hop_s] :
       {std::pair(recipe.mutable_bark_family(), 0.5), std::pair(recipe.mutable_bark_note(), 0.1)}) {
    parameters->set_frequency_resolution_hz(1);
    parameters->set_time_resolution_s(hop_s);
    parameters->set_time_slots(3);
  }
  recipe.set_c(32);
  return recipe;
}

const std::vector<v1::Recipe>& Recipes() {
  static const auto* const kRecipes =
      new std::vector{FullRecipe(), BarkRecipe(), WindowedRecipe("mfcc", {"mfcc"}),
                      WindowedRecipe("cqt-sec", {"cqt-sec"})};
  return *kRecipes;
}

}  // namespace

std::vector<std::string> RecipeNames() {
  std::vector<std::string> names;
  for (const v1::Recipe& recipe : Recipes()) names.push_back(recipe.name());
  return names;
}

absl::StatusOr<v1::Recipe> RecipeNamed(absl::string_view name) {
  const auto found = std::ranges::find(Recipes(), std::string(name), &v1::Recipe::name);
  if (found != Recipes().end()) return *found;
  return absl::InvalidArgumentError(absl::StrCat("there is no recipe \"", name, "\"; choose from ",
                                                 absl::StrJoin(RecipeNames(), ", ")));
}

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
  if (recipe.network_width() < 0 || recipe.network_width() > 4096)
    return absl::InvalidArgumentError("a network is at most 4096 wide");
  if (recipe.projection_size() < 0 ||
      (recipe.projection_size() > 0 && !(recipe.shrinkage() >= 1e-3 && recipe.shrinkage() <= 1))) {
    return absl::InvalidArgumentError(
        "the projection needs a positive size and a shrinkage of 0.001 to 1");
  }
  return absl::OkStatus();
}

}  // namespace timbrel
