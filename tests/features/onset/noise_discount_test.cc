#include "features/onset/noise_discount.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

// The frames from 1 s to 1.9 s.
constexpr FoundSound kSecondSecond = {31, 60};

TEST(NoiseDiscountTest, TakesOutTheNoiseThatWasHeardBeforeANote) {
  const Samples clean = Joined({Silence(1), Tone(440, 1)});
  const Samples noisy = Mixed(clean, WhiteNoise(2, 0.05));
  const LeadNoise noise = MeasureLeadNoise(SearchSpectrogram(noisy), kSecondSecond);
  EXPECT_TRUE(noise.goes_on);
  EXPECT_LT(RelativeError(DiscountNoise(noisy, noise.under()), clean),
            0.5 * RelativeError(noisy, clean));
}

TEST(NoiseDiscountTest, ANoiseThatStopsBeforeTheNoteIsNotUnderIt) {
  const LeadNoise noise = MeasureLeadNoise(
      SearchSpectrogram(Joined({WhiteNoise(0.95, 0.05), Silence(0.05), Tone(440, 1)})),
      kSecondSecond);
  EXPECT_THAT(noise.before, Not(IsEmpty()));
  EXPECT_TRUE(noise.under().empty());
}

TEST(NoiseDiscountTest, ANotesOwnQuietBeginningIsNoNoise) {
  const Samples swell = Joined({Tone(440, 1, {.level = 0.02}), Tone(440, 1)});
  EXPECT_THAT(MeasureLeadNoise(SearchSpectrogram(swell), kSecondSecond).before, IsEmpty());
}

}  // namespace
}  // namespace timbrel
