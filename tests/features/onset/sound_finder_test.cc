#include "features/onset/sound_finder.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(SoundFinderTest, RanksANoteAboveALouderClickAndKnowsTheLoudest) {
  const Samples clip = Joined({Silence(0.3), WhiteNoise(0.05, 1), Silence(0.65),
                               Tone(330, 0.6, {.level = 0.05}), Silence(0.3)});
  const FoundSounds found = FindSounds(SearchSpectrogram(clip), 16000);
  EXPECT_NEAR(found.candidates[0].first * kSearchLayout.hop_s(), 1.0, 0.07);
  EXPECT_NEAR(found.candidates[0].end * kSearchLayout.hop_s(), 1.6, 0.1);
  EXPECT_NEAR(found.candidates[found.loudest].first * kSearchLayout.hop_s(), 0.3, 0.07);
}

TEST(SoundFinderTest, HumThatFillsTheClipIsNoCandidate) {
  const Samples note = Joined({Silence(1), Tone(523, 0.5), Silence(1)});
  const FoundSounds found =
      FindSounds(SearchSpectrogram(Mixed(note, Tone(100, 2.5, {.level = 0.02}))), 16000);
  ASSERT_THAT(found.candidates, SizeIs(1));
  EXPECT_NEAR(found.candidates[0].first * kSearchLayout.hop_s(), 1.0, 0.07);
}

}  // namespace
}  // namespace timbrel
