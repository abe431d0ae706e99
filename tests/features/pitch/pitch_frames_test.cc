#include "features/pitch/pitch_frames.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

PitchFrame LastFrameOf(std::span<const float> clip, size_t chunk) {
  PitchFrames frames(4);
  for (size_t at = 0; at < clip.size(); at += chunk) {
    std::span<const float> rest = clip.subspan(at, std::min(chunk, clip.size() - at));
    while (!rest.empty()) frames.Consume(rest);
  }
  EXPECT_EQ(frames.latest() + 1, std::ssize(clip) / PitchFrames::kHopLength);
  return frames.at(frames.latest());
}

TEST(PitchFramesTest, ASineReadsAsItsRmsLevelInItsOwnBin) {
  const PitchFrame frame = LastFrameOf(Tone(440, 0.5, {.harmonics = {1}, .level = 0.1}), 8000);
  EXPECT_NEAR(frame.level_db, -23, 0.2);
  EXPECT_NEAR(frame.medium_db[PitchBinOf(69)], -23, 0.5);
}

TEST(PitchFramesTest, SalienceIsHighestAtTheFundamentalEvenIfThatIsFaint) {
  const PitchRow salience =
      LastFrameOf(Tone(220, 0.5, {.harmonics = {0.1, 1, 0.7, 0.5, 0.4}}), 8000).salience;
  EXPECT_EQ(std::ranges::max_element(salience) - salience.begin(), PitchBinOf(57));
}

TEST(PitchFramesTest, FramesDoNotDependOnHowTheStreamIsCut) {
  const Samples clip = Mixed(Tone(220, 0.5), WhiteNoise(0.5, 0.01));
  EXPECT_EQ(LastFrameOf(clip, 37).long_db, LastFrameOf(clip, 8000).long_db);
}

}  // namespace
}  // namespace timbrel
