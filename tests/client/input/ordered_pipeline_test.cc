#include "client/input/ordered_pipeline.h"

#include <thread>

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(OrderedPipelineTest, KeepsTheOrderAndBoundsWhatWaits) {
  int taken = 0;
  int emitted = 0;
  RunInOrder(
      4, [&] { return taken < 2000 ? std::optional(taken++) : std::nullopt; },
      [](int item) {
        if (item == 3) std::this_thread::sleep_for(std::chrono::milliseconds(50));
        return 2 * item;
      },
      [&](int item, int result) {
        EXPECT_EQ(item, emitted++);
        EXPECT_EQ(result, 2 * item);
        EXPECT_LE(taken - emitted, 256);
      });
  EXPECT_EQ(emitted, 2000);
}

}  // namespace
}  // namespace timbrel
