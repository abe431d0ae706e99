#include "models/training/tuning.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"

namespace timbrel {

absl::Status Tune(const InnerValidation& validation, v1::Recipe& recipe,
                  InnerValidation::Result& best, const Progress& progress) {
  double left = 1;  // Of the work. The number of trials is not known ahead.
  constexpr double kShareOfTrial = 0.25;
  constexpr int kMaxSteps = 3;
  for (const auto& [c_step, gamma_step] : {std::pair(1.0, 2.0), std::pair(4.0, 1.0)}) {
    bool moved = false;
    for (const double direction : {1.0, -1.0}) {
      for (int step = 0; step < kMaxSteps && (direction > 0 || step > 0 || !moved); ++step) {
        v1::Recipe trial = recipe;
        trial.set_c(std::clamp(recipe.c() * std::pow(c_step, direction), 1e-3, 1e4));
        trial.set_gamma(std::clamp(recipe.gamma() * std::pow(gamma_step, direction), 1e-3, 1e3));
        TIMBREL_ASSIGN_OR_RETURN(
            InnerValidation::Result result,
            validation.Run(trial, AsPart(progress, 1 - left, 1 - left * (1 - kShareOfTrial))));
        left *= 1 - kShareOfTrial;
        if (result.score <= best.score) break;
        recipe = trial;
        best = std::move(result);
        moved = true;
      }
    }
  }
  return absl::OkStatus();
}

}  // namespace timbrel
