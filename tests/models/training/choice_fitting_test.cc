#include "models/training/choice_fitting.h"

#include <cmath>

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

// The candidate with the first term is right three times in four, so its odds are 3. No candidate
// has the second term.
TEST(ChoiceFittingTest, FindsTheOddsAndKeepsThePriorWhereTheDataIsSilent) {
  std::vector<Choice> choices;
  for (int i = 0; i < 400; ++i)
    choices.push_back({Matrix(2, {1, 0, 0, 0}), {i % 4 != 0, i % 4 == 0}});
  EXPECT_THAT(FitChoices(choices, std::array{0.0F, 2.0F}, 1e-4),
              ElementsAre(testing::FloatNear(std::log(3.0F), 0.01), testing::FloatNear(2, 1e-3)));
}

}  // namespace
}  // namespace timbrel
