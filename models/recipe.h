#ifndef TIMBREL_MODELS_RECIPE_H_
#define TIMBREL_MODELS_RECIPE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "timbrel/v1/models.pb.h"
#include "timbrel/v1/recipe.pb.h"

namespace timbrel {

// The names of all recipes, the default one first.
std::vector<std::string> RecipeNames();

absl::StatusOr<v1::Recipe> RecipeNamed(absl::string_view name);

// The recipe that a training names, with the changes that it asks for.
absl::StatusOr<v1::Recipe> RecipeOf(const v1::TrainingStart& start);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_RECIPE_H_
