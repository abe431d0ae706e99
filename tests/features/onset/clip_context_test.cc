#include "features/onset/clip_context.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(ClipContextTest, DoesNotDependOnTheLevelOrOnWhatIsFarAway) {
  const Samples clip = Mixed(Joined({Silence(2), Tone(330, 1)}), WhiteNoise(5, 0.002));
  const std::vector<float> context = DescribeContext(clip, 16000, 2);
  EXPECT_THAT(DescribeContext(Scaled(clip, 0.05F), 16000, 2),
              testing::Pointwise(testing::FloatNear(0.01), context));
  EXPECT_EQ(DescribeContext(Joined({Tone(440, 1), clip, Tone(440, 1)}), 16000, 3), context);
  EXPECT_THAT(DescribeContext(Samples{1}, 16000, 0), SizeIs(context.size()));
}

TEST(ClipContextTest, CountsHowOftenTheLevelRises) {
  const auto rises = [](const Samples& clip) {
    return std::expm1(DescribeContext(clip, 16000, 0)[2]);
  };
  const Samples note = Joined({Silence(0.2), Tone(330, 0.3)});
  EXPECT_NEAR(rises(note), 1, 0.01);
  EXPECT_NEAR(rises(Joined({note, note, note, note})), 4, 0.01);
}

}  // namespace
}  // namespace timbrel
