#include "features/pitch/out_of_range.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(OutOfRangeTest, OnlyALonePartialOverC8IsAboveTheRange) {
  const auto above = [](const Samples& sound) {
    const Matrix power = SearchSpectrogram(sound);
    return IsToneAboveRange(power, {0, power.rows()}, {}, 16000);
  };
  EXPECT_TRUE(above(Tone(6000, 0.5)));
  EXPECT_FALSE(above(Tone(4186, 0.5)));
  EXPECT_FALSE(above(Tone(1500, 0.5, {.harmonics = {0.5, 0.5, 0.5, 1}})));
}

TEST(OutOfRangeTest, OnlyAPeriodLongerThanA0sIsBelowTheRange) {
  EXPECT_TRUE(IsToneBelowRange(Tone(18, 1), 16000));
  EXPECT_FALSE(IsToneBelowRange(Tone(27.5, 1), 16000));
  EXPECT_FALSE(IsToneBelowRange(WhiteNoise(1, 0.1), 16000));
}

}  // namespace
}  // namespace timbrel
