#include "features/pitch/pitch_candidates.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(PitchCandidatesTest, ProposesAPitchWithoutItsFundamentalAndTheOctavesBesideIt) {
  const PitchCandidates found =
      ProposePitches(Tone(110, 0.25, {.harmonics = {0, 1, 0.8, 0.6, 0.5, 0.4}}));
  for (const double hz : {55, 110, 220})
    EXPECT_THAT(found.frequencies_hz, testing::Contains(testing::DoubleNear(hz, 0.5)));
  EXPECT_EQ(found.descriptors.rows(), std::ssize(found.frequencies_hz));
  EXPECT_EQ(found.descriptors.cols(), kPitchDescriptorSize);
  EXPECT_THAT(ProposePitches(Silence(0.25)).frequencies_hz, IsEmpty());
}

TEST(PitchCandidatesTest, FramesCoverOnlyTheLoudPartOfANote) {
  const Samples note = Joined({Tone(220, 0.8), Tone(220, 1, {.level = 0.002})});
  const std::vector<std::span<const float>> frames = ChoosePitchFrames(note, 3);
  ASSERT_THAT(frames, SizeIs(4));
  EXPECT_EQ(frames[0].data(), note.data());
  EXPECT_EQ(frames[0].size(), kPitchFrameLength / 2);
  EXPECT_LE(frames[3].data() + frames[3].size() - note.data(), 0.8 * 16000);
}

}  // namespace
}  // namespace timbrel
