#include "base/labels.h"

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(LabelsTest, MatchInAnyCaseAndComposition) {
  const std::vector<std::string> labels = {"Fl\u00FBte", "\u0393\u03A1\u039F\u03A3", "bass",
                                           "Bass"};
  EXPECT_EQ(FindLabel(labels, "FLU\u0302TE"), 0);
  EXPECT_EQ(FindLabel(labels, "\u03B3\u03C1\u03BF\u03C2"), 1);
  EXPECT_EQ(FindLabel(labels, "Bass"), 3);
  EXPECT_EQ(FindLabel(labels, "BASS"), 2);
  EXPECT_EQ(FindLabel(labels, "flute"), std::nullopt);
  EXPECT_EQ(FindLabel(labels, "\xff"), std::nullopt);
}

TEST(LabelsTest, TakeTheCommonestSpellingComposed) {
  std::vector<std::string> labels = {"cafe\u0301", "cafe\u0301", "CAF\u00C9", "tea"};
  UnifySpellings(std::vector{&labels[0], &labels[1], &labels[2], &labels[3]});
  EXPECT_THAT(labels, ElementsAre("caf\u00E9", "caf\u00E9", "caf\u00E9", "tea"));
}

TEST(LabelsTest, LookAlikesAreNamedOnce) {
  LookAlikeLabels seen;
  for (const char* label : {"hi-hat", "Hi-Hat", "C4", "C#4", "tom"}) EXPECT_FALSE(seen.Add(label));
  EXPECT_THAT(seen.Add("hi hat"), testing::Optional(HasSubstr("\"hi-hat\" and \"hi hat\"")));
  EXPECT_FALSE(seen.Add("hi hat"));
  EXPECT_TRUE(seen.Add("hi_hat"));
  EXPECT_TRUE(seen.Add("\uFF54\uFF4F\uFF4D"));
}

}  // namespace
}  // namespace timbrel
