#include "models/recipe.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/status_macros.h"
#include "models/frontend/analyzer.h"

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

v1::Recipe TimbreRecipe() {
  v1::Recipe recipe = WindowedRecipe(
      "timbre", {"cqt-sec", "mfcc", "bark", "shape", "envelope", "attack", "harmonics", "pitch",
                 "residual", "waveform", "resonances", "partials", "course", "treble"});
  recipe.set_projection_size(150);
  recipe.set_shrinkage(0.03);
  recipe.set_kind_map_centres(2560);
  recipe.set_network_width(256);
  recipe.set_network_middle_width(256);
  recipe.set_network_takes_magnitudes(true);
  recipe.set_c(0.05);
  recipe.set_gamma(0.14);
  return recipe;
}

v1::Recipe FullRecipe() {
  v1::Recipe recipe = TimbreRecipe();
  recipe.set_name("full");
  recipe.set_gesture(true);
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
                      WindowedRecipe("cqt-sec", {"cqt-sec"}), TimbreRecipe()};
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

absl::StatusOr<v1::Recipe> RecipeOf(const v1::TrainingStart& start) {
  TIMBREL_ASSIGN_OR_RETURN(v1::Recipe recipe,
                           RecipeNamed(start.recipe().empty() ? RecipeNames()[0] : start.recipe()));
  if (!start.features().empty()) {
    *recipe.mutable_features() = start.features();
    recipe.clear_gesture();
  }
  if (start.vote() != v1::VOTE_UNSPECIFIED) recipe.set_vote(start.vote());
  if (start.c() != 0) recipe.set_c(start.c());
  if (start.gamma() != 0) recipe.set_gamma(start.gamma());
  TIMBREL_RETURN_IF_ERROR(CheckRecipe(recipe));
  return recipe;
}

}  // namespace timbrel
