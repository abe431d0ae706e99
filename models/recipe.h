#ifndef TIMBREL_MODELS_RECIPE_H_
#define TIMBREL_MODELS_RECIPE_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "features/timbre/feature_sets.h"
#include "timbrel/v1/recipe.pb.h"

namespace timbrel {

// The default first.
std::vector<std::string> RecipeNames();

absl::StatusOr<v1::Recipe> RecipeNamed(absl::string_view name);

// `sets` are those that it may name.
absl::Status CheckRecipe(const v1::Recipe& recipe,
                         std::span<const FeatureSet> sets = AllFeatureSets());

}  // namespace timbrel

#endif  // TIMBREL_MODELS_RECIPE_H_
