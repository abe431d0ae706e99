#include "models/frontend/front_end.h"

#include "audio/resampler.h"
#include "models/default_model.h"
#include "models/frontend/feature_versions.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(FrontEndTest, FindsTheSameNoteAndOnsetAtAnySampleRate) {
  const Samples clip =
      Mixed(Joined({Silence(0.6), Tone(330, 1, {.decay_per_s = 1})}), WhiteNoise(1.6, 1e-3));
  const PitchHead& head = (*DefaultModel())->analyzer().pitch_head();
  const std::array window_ends_s = {0.25, 0.7};
  for (const int rate_hz : {16000, 22050, 32000}) {
    const Samples samples = *Resample(clip, 16000, rate_hz);
    for (const FrontEnd hear : {HearLoudestSound, HearProminentNote}) {
      SCOPED_TRACE(rate_hz);
      const std::optional<HeardSound> heard = hear({samples, rate_hz, head, {}, window_ends_s});
      ASSERT_TRUE(heard);
      EXPECT_NEAR(heard->pitch.frequency_hz, 330, 0.5);
      EXPECT_NEAR(static_cast<double>(heard->excerpt.onset) / rate_hz, 0.6, 0.005);
      EXPECT_EQ(heard->sound.windows[0].num_samples, rate_hz / 4);
      // The first two columns of this set are the levels of the first two partials.
      const Matrix partials = FindFeatureSet("partials")->describe(heard->sound);
      EXPECT_NEAR(partials(0, 0) - partials(0, 1), 6, 0.5);
    }
  }
}

TEST(FrontEndTest, AnAnalyzerTakesAudioOfAnySampleRate) {
  const Audio audio{.samples = *Resample(Tone(330, 1), 16000, 48000), .sample_rate_hz = 48000};
  EXPECT_NEAR((*DefaultModel())->analyzer().AnalyzeAudio(audio).pitch.frequency_hz, 330, 0.5);
}

}  // namespace
}  // namespace timbrel
