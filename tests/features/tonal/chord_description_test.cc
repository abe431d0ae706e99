#include "features/tonal/chord_description.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(ChordDescriptionTest, ShowsWhatTheNoteLeavesUnexplainedAndWhichNoteThatIs) {
  constexpr int kUnexplainedShare = 19;
  constexpr int kOctavesToFurtherNote = 28;
  const std::vector<float> note = DescribeAsChord(Tone(220, 1), 220, 16000);
  const std::vector<float> third =
      DescribeAsChord(Mixed(Tone(220, 1), Tone(277.18, 1)), 220, 16000);
  ASSERT_THAT(third, SizeIs(kChordDescriptionSize));
  EXPECT_LT(note[kUnexplainedShare], 0.15);
  EXPECT_GT(third[kUnexplainedShare], 0.5);
  EXPECT_NEAR(12 * third[kOctavesToFurtherNote], 4, 0.05);
}

}  // namespace
}  // namespace timbrel
