#include "audio/excerpt.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(ExcerptTest, IgnoresLevelOffsetAndLeadingSilence) {
  const Samples tone = Joined({Silence(0.01), Tone(220, 1, {.decay_per_s = 2})});
  const Excerpt plain = FindExcerpt(tone, 8000).value();
  const Excerpt altered =
      FindExcerpt(Scaled(Joined({Silence(6), tone}), 0.01F, 0.2F), 8000).value();
  EXPECT_EQ(altered.onset, plain.onset + 96000);
  EXPECT_LT(RelativeError(altered.samples, plain.samples), 1e-3);
}

TEST(ExcerptTest, FindsTheOnsetAfterNoiseAndAClick) {
  Samples clip = Mixed(Joined({Silence(1), Tone(220, 1)}), WhiteNoise(2, 0.005));
  clip[3000] = 0.5;
  EXPECT_NEAR(static_cast<double>(FindExcerpt(clip, 8000).value().onset), 16000, 32);
}

TEST(ExcerptTest, SilenceHasNone) {
  EXPECT_FALSE(FindExcerpt(Silence(1), 8000));
  EXPECT_FALSE(FindExcerpt(Scaled(Silence(1), 1, 0.5F), 8000));
  EXPECT_FALSE(FindExcerpt(WhiteNoise(1, 2e-5), 8000));
}

}  // namespace
}  // namespace timbrel
