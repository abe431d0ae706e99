#ifndef TIMBREL_MODELS_TRAINING_CHOICE_FITTING_H_
#define TIMBREL_MODELS_TRAINING_CHOICE_FITTING_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// Some candidates, such as a clip's possible tempos, of which one or more are right.
struct Choice {
  Matrix terms;  // A row for each.
  std::vector<bool> right;
};

// The weights under which a softmax of the weighted terms makes the right candidates likeliest
// (McFadden's conditional logit). `pull` is the strength of a ridge towards `prior`.
std::vector<float> FitChoices(std::span<const Choice> choices, std::span<const float> prior,
                              double pull);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_CHOICE_FITTING_H_
