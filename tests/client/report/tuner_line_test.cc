#include "client/report/tuner_line.h"

#include "models/answers/answers.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(TunerLineTest, FitsAnyWidthAndKeepsTheNoteAndItsCents) {
  const v1::Note note = DescribeNote(3630, 1, 440);
  for (size_t width = 1; width < 120; ++width) {
    const std::string line = TunerLine(note, 40000, 999.5, width);
    EXPECT_LE(line.size(), width);
    if (width >= 7) {
      EXPECT_THAT(line, testing::ContainsRegex("A#7.* -47( cents.* 999.50 s)?$")) << width;
    }
  }
}

TEST(TunerLineTest, TheMarkShowsTheCents) {
  EXPECT_EQ(TunerLine(DescribeNote(446, 1, 440), 0, {}, 20), "A4  -----|-#--- +23");
}

}  // namespace
}  // namespace timbrel
