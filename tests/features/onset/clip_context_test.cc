#include "features/onset/clip_context.h"

#include "features/onset/sound_finder.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

std::vector<float> ContextOf(const Samples& clip, double onset_s) {
  return DescribeContext(SearchSpectrogram(clip), 16000, onset_s);
}

TEST(ClipContextTest, DoesNotDependOnTheLevelOrOnWhatIsFarAway) {
  const Samples clip = Mixed(Joined({Silence(2), Tone(330, 1)}), WhiteNoise(5, 0.002));
  const std::vector<float> context = ContextOf(clip, 2);
  EXPECT_THAT(ContextOf(Scaled(clip, 0.05F), 2),
              testing::Pointwise(testing::FloatNear(0.01), context));
  const Samples far = Joined({Tone(440, 1), Silence(1.048)});  // A whole number of frames.
  EXPECT_EQ(ContextOf(Joined({far, clip, far}), 4.05), context);
  EXPECT_THAT(ContextOf(Samples{1}, 0), SizeIs(context.size()));
}

TEST(ClipContextTest, CountsHowOftenTheLevelRises) {
  const auto rises = [](const Samples& clip) { return std::expm1(ContextOf(clip, 0)[2]); };
  const Samples note = Joined({Silence(0.2), Tone(330, 0.3)});
  EXPECT_NEAR(rises(note), 1, 0.01);
  EXPECT_NEAR(rises(Joined({note, note, note, note})), 4, 0.01);
}

}  // namespace
}  // namespace timbrel
