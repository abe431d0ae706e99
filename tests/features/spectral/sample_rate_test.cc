#include "audio/codecs/decode.h"
#include "features/spectral/bark_regression.h"
#include "features/spectral/cqt.h"
#include "features/spectral/hierarchical_cqt.h"
#include "features/spectral/mfcc.h"
#include "features/spectral/partial_tracks.h"
#include "features/spectral/stft.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

int HighestColumn(const Matrix& frames) {
  const std::span<const float> middle = frames.row(frames.rows() / 2);
  return static_cast<int>(std::ranges::max_element(middle) - middle.begin());
}

// A sine of 3 kHz, read as if it had four times its rate.
TEST(SampleRateTest, TransformsReachPast8KilohertzAtAHigherRate) {
  constexpr int kRateHz = 64000;
  const Samples sine = Tone(3000, 2, {.harmonics = {1}});
  const Stft stft = *Stft::Create(FrameLayout().At(kRateHz));
  EXPECT_EQ(HighestColumn(stft.Power(sine)) * stft.layout().bin_hz(), 12000);
  EXPECT_THAT(Mfcc::Create({.max_frequency_hz = 16000}, stft.layout()), IsOk());
  EXPECT_THAT(Mfcc::Create({.max_frequency_hz = 16000}, {}), FailsWith("8000 Hz"));

  const Cqt cqt = *Cqt::Create({.num_bins = 110, .sample_rate_hz = kRateHz});
  EXPECT_NEAR(cqt.BinFrequencyHz(HighestColumn(cqt.Power(sine))), 12000, 360);

  const HierarchicalCqt::Options options{.min_frequency_hz = 400, .sample_rate_hz = kRateHz};
  const auto tracks = TrackPartials(HierarchicalCqt::Create(options)->Compute(sine)->peaks);
  EXPECT_LT(RelativeError(Resynthesize(tracks, options.hop_length, sine.size(), kRateHz), sine),
            0.15);
}

TEST(SampleRateTest, AFileDecodedAtAnotherRateHasTheSameLengthAndBarkBand) {
  const std::string file = WavBytes(Tone(1000, 3, {.harmonics = {1}}));
  for (const int rate_hz : {16000, 32000}) {
    const Audio audio = *DecodeAudio(file, {}, {}, rate_hz);
    EXPECT_EQ(std::ssize(audio.samples), 3 * rate_hz);
    EXPECT_EQ(audio.duration_s(), 3);
    const Matrix bark = BarkRegression::Create({.sample_rate_hz = rate_hz})->Compute(audio.samples);
    EXPECT_EQ(bark.rows(), 7);
    // The offset of the band from 920 to 1080 Hz is the first formant.
    EXPECT_EQ(bark(3, 3 * 19 + 2), bark(3, 96));
  }
}

}  // namespace
}  // namespace timbrel
