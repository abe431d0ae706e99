#include "features/pitch/peak_spectrum.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(PeakSpectrumTest, FindsEachPartialBetweenTheBinsAtAnyLevel) {
  for (const double level : {0.2, 1e-4}) {
    const Samples tone = Mixed(Tone(311.3, 0.25, {.harmonics = {1, 0.25}, .level = level}),
                               WhiteNoise(0.25, level / 100));
    const PeakSpectrum spectrum(tone);
    std::vector<PeakSpectrum::Peak> peaks = spectrum.peaks();
    std::erase_if(peaks, [](const PeakSpectrum::Peak& peak) { return peak.strength < 0.3F; });
    ASSERT_THAT(peaks, SizeIs(2));
    EXPECT_NEAR(peaks[0].frequency_hz, 311.3, 0.1);
    EXPECT_NEAR(peaks[1].frequency_hz, 622.6, 0.1);
    EXPECT_NEAR(spectrum.Height(622.6, 5), 1 - 12.0 / 60, 0.02);
    EXPECT_NEAR(spectrum.Autocorrelation(1 / 311.3), 1, 0.01);
  }
}

TEST(PeakSpectrumTest, TellsAToneFromNoiseAndSilence) {
  EXPECT_GT(PeakSpectrum(Tone(440, 0.25)).tonality(), 0.95);
  EXPECT_LT(PeakSpectrum(WhiteNoise(0.25, 0.1)).tonality(), 0.15);
  EXPECT_THAT(PeakSpectrum(Silence(0.25)).peaks(), IsEmpty());
}

}  // namespace
}  // namespace timbrel
