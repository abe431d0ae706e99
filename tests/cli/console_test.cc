#include "cli/console.h"

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(ConsoleTest, TheTimeLeftIsRoughAndWaitsForEvidence) {
  EXPECT_EQ(TimeLeft(0.5, 0.2), "");
  EXPECT_EQ(TimeLeft(0, 10), "");
  EXPECT_EQ(TimeLeft(0.5, 12), "about 15 s left");
  EXPECT_EQ(TimeLeft(0.25, 60), "about 3 min left");
}

}  // namespace

}  // namespace timbrel
