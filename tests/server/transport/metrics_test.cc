#include "server/transport/metrics.h"

#include "absl/strings/str_cat.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(MetricsTest, TheSeriesAreBoundedAndFollowTheModelsInUse) {
  Metrics metrics;
  const auto answer_with_models = [&](int first, int end) {
    for (int model = first; model < end; ++model) {
      for (int label = 0; label < 200; ++label)
        metrics.RecordAnswer({absl::StrCat("m@", model), "note", absl::StrCat("l", label), 0.9});
      metrics.RecordAnswer({"busy@1", "hit", "a\"b\n", 0.4, true});
    }
    return metrics.Text(0, 0);
  };
  const auto lines = std::ranges::count(answer_with_models(0, 40), '\n');
  const std::string text = answer_with_models(40, 100);
  EXPECT_EQ(std::ranges::count(text, '\n'), lines);
  EXPECT_LT(lines, 5000);
  EXPECT_THAT(text, HasSubstr(R"x({content="note",label="(other)",model="m@99"} 72)x"));
  EXPECT_THAT(text, HasSubstr(R"({content="hit",label="a\"b\n",model="busy@1"} 100)"));
}

}  // namespace
}  // namespace timbrel
