#include "features/timbre/treble.h"

#include "audio/resampler.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

// White noise lacks the usual drum's fall of 4, 6 and 11 dB, at whatever rate.
TEST(TrebleTest, GivesTheExcessOverAUsualDrum) {
  for (const int rate_hz : {32000, 44100, 96000}) {
    const std::vector<float> excess = MeasureTreble({WhiteNoise(4, 0.1), rate_hz}, 0.1);
    ASSERT_THAT(excess, SizeIs(12));
    EXPECT_THAT(std::vector(excess.end() - 3, excess.end()),
                testing::Pointwise(testing::FloatNear(1), {4, 6, 11}));
  }
}

TEST(TrebleTest, ABandThatTheRecordingLacksTellsNothing) {
  const std::vector<float> at_22_khz = MeasureTreble({WhiteNoise(1, 0.1), 22050}, 0);
  EXPECT_THAT(std::vector(at_22_khz.end() - 3, at_22_khz.end()),
              ElementsAre(testing::FloatNear(4, 1), 0, 0));
  const Samples once_narrow = *Resample(Joined({Silence(0.1), WhiteNoise(1, 0.1)}), 16000, 44100);
  EXPECT_THAT(MeasureTreble({once_narrow, 44100}, 0.09),
              testing::AllOf(SizeIs(12), testing::Each(0)));
  EXPECT_THAT(MeasureTreble({}, 0), IsEmpty());
  EXPECT_THAT(MeasureTreble({once_narrow, 44100}, 20), IsEmpty());
}

}  // namespace
}  // namespace timbrel
