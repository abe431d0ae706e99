#include <algorithm>
#include <cmath>

#include "base/random.h"
#include "features/pitch/notes.h"
#include "features/spectral/band_planes.h"
#include "features/spectral/bark_regression.h"
#include "features/spectral/cqt_deconvolution.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(CqtTest, PeaksAtTheNoteInEveryOctave) {
  const Cqt cqt = *Cqt::Create({});
  for (int bin = 2; bin < 95; bin += 7) {
    const Matrix power = cqt.Power(Tone(cqt.BinFrequencyHz(bin), 4, {.harmonics = {1}}));
    ASSERT_EQ(power.rows(), 126);
    EXPECT_EQ(std::ranges::max_element(power.row(60)) - power.row(60).begin(), bin);
  }
  EXPECT_THAT(Cqt::Create({.num_bins = 97}), FailsWith("fewer bins"));
}

TEST(CqtSecTest, HoldsStillUnderTransposition) {
  const Cqt cqt = *Cqt::Create({});
  const CqtDeconvolution deconvolution = *CqtDeconvolution::Create({});
  const auto profile = [&](int note, const ToneShape& shape) {
    const Matrix coefficients =
        deconvolution.Coefficients(cqt.Power(Tone(MidiToHz(note), 2, shape)));
    return Scaled({coefficients.row(30).begin(), coefficients.row(30).end()},
                  1 / coefficients(30, 0));
  };
  Random random(3);
  for (int trial = 0; trial < 8; ++trial) {
    ToneShape shape;
    for (double& amplitude : shape.harmonics) amplitude = random.Uniform(0.3, 1);
    const Samples reference = profile(48, shape);
    EXPECT_LT(RelativeError(profile(36 + random.Below(36), shape), reference), 0.06);
    EXPECT_GT(RelativeError(profile(48, {.harmonics = {1}}), reference), 0.1);
  }
}

TEST(CqtSecTest, IsTheEnvelopeAtTheHarmonics) {
  const CqtDeconvolution deconvolution = *CqtDeconvolution::Create({});
  const Matrix power = Cqt::Create({})->Power(Tone(110, 1));
  const Matrix envelope = deconvolution.Envelope(power);
  const Matrix coefficients = deconvolution.Coefficients(power);
  for (int k = 1; k <= 20; ++k) {
    EXPECT_NEAR(coefficients(15, k - 1),
                envelope(15, static_cast<int>(std::lround(12 * std::log2(k)))),
                1e-5 * envelope(15, 0));
  }
}

TEST(BandPlanesTest, RecoverAKnownPlane) {
  const BandPlanes planes(std::vector<double>{20, 100, 200, 400}, 2, 0.5);
  Random random(5);
  for (int trial = 0; trial < 10; ++trial) {
    const double per_hz = random.Uniform(0.01, 0.1);
    const double per_s = random.Uniform(-20, 20);
    const double offset = random.Uniform(-80, 0);
    Matrix summaries(4, 6);
    for (int n = 0; n < 4; ++n) {
      std::vector<float> levels(200);
      for (int k = 0; k < 200; ++k)
        levels[k] = static_cast<float>(offset + per_hz * 2 * k + per_s * 0.5 * n);
      planes.Summarise(levels, summaries.row(n));
    }
    const std::vector<float> fit = planes.Fit(summaries, 1, 3);
    EXPECT_NEAR(fit[3], per_hz, 1e-4);
    EXPECT_NEAR(fit[4], per_s, 1e-3);
    EXPECT_NEAR(fit[5], offset + per_hz * 149 + per_s, 1e-3);
    EXPECT_EQ(fit[9], fit[8]);  // The formants are the two largest offsets.
    EXPECT_EQ(fit[10], fit[5]);
  }
}

TEST(BarkRegressionTest, GivesTheDensityOfWhiteNoise) {
  const Matrix features = BarkRegression::Create({})->Compute(WhiteNoise(3, 0.1));
  ASSERT_EQ(features.cols(), 98);
  ASSERT_EQ(features.rows(), 7);
  // The mean of the logarithm of a periodogram lies 2.51 dB under the density.
  EXPECT_NEAR(features(4, 95), 10 * std::log10(0.01 / kDefaultSampleRateHz) - 2.51, 0.3);
}

}  // namespace
}  // namespace timbrel
