// The values are frame 8 of GoldenSignal(), from librosa 0.11.0 and pyACA 0.3.1 with the calls
// named.
#include <array>
#include <cmath>

#include "features/spectral/cepstrum.h"
#include "features/spectral/cqt_deconvolution.h"
#include "features/spectral/mfcc.h"
#include "features/spectral/shape_table.h"
#include "features/spectral/spectral_shape.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

// Five harmonics of 220 Hz that decay, and a click that fills the rest of the spectrum.
Samples GoldenSignal() {
  Samples samples = Tone(220, 1, {.decay_per_s = 2});
  samples[4000] += 0.5F;
  return samples;
}

Matrix GoldenPower() { return Stft::Create({})->Power(GoldenSignal()); }

// abs(librosa.cqt(y, sr=16000, hop_length=512, n_bins=95))
TEST(GoldenTest, Cqt) {
  const Matrix power = Cqt::Create({})->Power(GoldenSignal());
  const Samples expected = {2.12474F,  1.06734F,  0.753053F,  0.40691F,
                            0.266886F, 0.184819F, 0.00690027F};
  const std::array bins = {33, 34, 45, 52, 57, 61, 70};
  for (size_t i = 0; i < bins.size(); ++i)
    EXPECT_NEAR(std::sqrt(power(8, bins[i])), expected[i], 0.01 * expected[i]) << bins[i];
  // The square of that, through numpy.fft with a length of 189.
  EXPECT_LT(
      RelativeError(CqtDeconvolution::Create({})->Coefficients(power).row(8),
                    Samples{4.53417F, 0.285371F, 0.0825886F, 0.0267094F, 0.0170896F, -0.00512156F}),
      0.005);
}

// librosa.feature.mfcc(y=y, sr=16000, n_fft=1024, hop_length=512)
TEST(GoldenTest, LibrosaMfcc) {
  EXPECT_LT(RelativeError(
                Mfcc::Create({}, {})->Compute(GoldenPower()).row(8),
                Samples{-181.27F,  33.9478F,  13.2982F,  -3.91418F, -8.52053F, -3.69599F, 0.643026F,
                        -1.31381F, -6.72179F, -9.30903F, -7.16674F, -4.16744F, -4.48475F, -7.54631F,
                        -9.38856F, -8.08553F, -6.12621F, -6.81743F, -9.56578F, -10.3434F}),
            1e-4);
}

// pyACA.FeatureSpectralMfccs(abs(stft), 16000, 6), without the scale of its cosine transform.
TEST(GoldenTest, SlaneyToolboxMfcc) {
  const Matrix mfcc =
      Mfcc::Create({.style = Mfcc::Style::kSlaneyToolbox}, {})->Compute(GoldenPower());
  EXPECT_LT(RelativeError(mfcc.row(8),
                          Samples{-53.4249F, 6.58412F, 3.62615F, 1.08666F, 0.307931F, 0.935799F}),
            1e-4);
}

// pyACA.FeatureSpectral*(abs(stft)[:512], 16000 * 511 / 512), and the same of its square.
TEST(GoldenTest, Shapes) {
  const Matrix shapes = *ComputeShapes(GoldenPower(), {}, {});
  const std::pair<const char*, float> expected[] = {
      {"rolloff_hz", 6125},          {"rolloff_power_hz", 656.25F},   {"flux", 0.0189625F},
      {"centroid_hz", 2725.38F},     {"centroid_power_hz", 522.798F}, {"spread_hz", 2510.25F},
      {"spread_power_hz", 966.549F}, {"decrease", 0.0167678F}};
  for (const auto& [name, value] : expected) {
    EXPECT_NEAR(shapes.row(8)[std::ranges::find(ShapeColumns(), name) - ShapeColumns().begin()],
                value, 1e-3 * std::abs(value))
        << name;
  }
}

// The variants that no reference has, worked out from Lerch's formulas.
TEST(ShapeTest, Variants) {
  const Samples before = {1, 1, 1, 1};
  const Samples after = {1, 4, 2, 1};
  EXPECT_FLOAT_EQ(SpectralFlux(after, before, 1), 1);
  EXPECT_FLOAT_EQ(SpectralFluxDeviation(after, before), std::sqrt(1.5F));
  EXPECT_FLOAT_EQ(SpectralLogFlux(after, before), 0.75F);
  EXPECT_FLOAT_EQ(SpectralDecrease(after, 2, 3), -2.0F / 3);
  const LogMoments moments = LogFrequencyMoments(Samples{9, 1, 0, 0, 1}, 1000, 500);
  EXPECT_FLOAT_EQ(moments.centroid, 1);
  EXPECT_FLOAT_EQ(moments.spread, 1);
}

TEST(MfccTest, FilterBanksFollowLerchsTable) {
  using enum Mfcc::Style;
  for (const auto& [style, count, low, high] :
       {std::tuple(kDavisMermelstein, 20, 100, 4000), std::tuple(kHtk, 24, 100, 4000),
        std::tuple(kSlaneyToolbox, 40, 200, 6400)}) {
    const std::vector<double> centres = Mfcc::Create({.style = style}, {})->band_centres_hz();
    ASSERT_THAT(centres, SizeIs(count));
    EXPECT_NEAR(centres.front(), low, 0.1);
    EXPECT_NEAR(centres.back(), high, 3);
  }
  EXPECT_THAT(Mfcc::Create({.style = kBoatin}, kBoatinLayout)->band_centres_hz(), SizeIs(27));
}

// An echo of gain g adds g / 2 at its delay.
TEST(CepstrumTest, FindsAnEcho) {
  Samples echo = Silence(0.1);
  echo[502] = 1;
  echo[522] = 0.5F;
  const Stft stft = *Stft::Create({});
  const Matrix cepstrum = RealCepstrum(stft.Power(echo), stft.fft());
  EXPECT_NEAR(cepstrum(1, 20), 0.25, 1e-3);
  EXPECT_NEAR(cepstrum(1, 21), 0, 1e-3);
}

}  // namespace
}  // namespace timbrel
