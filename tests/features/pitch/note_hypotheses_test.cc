#include "features/pitch/note_hypotheses.h"

#include "features/pitch/notes.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

// Keeps every frame of a clip of up to 2 s.
PitchFrames AllFramesOf(std::span<const float> clip) {
  PitchFrames frames(200);
  while (!clip.empty()) frames.Consume(clip);
  return frames;
}

TEST(NoteHypothesesTest, ProposesANewNoteWhileALouderOneRings) {
  const PitchFrames frames =
      AllFramesOf(Mixed(Tone(220, 2), Joined({Silence(1), Tone(349.23, 1, {.level = 0.05})})));
  for (const int midi : {57, 65}) {
    const auto near =
        testing::AllOf(testing::Ge(PitchBinOf(midi) - 1), testing::Le(PitchBinOf(midi) + 1));
    EXPECT_THAT(ProposeNoteBins(frames, 102), testing::Contains(near));
  }
}

TEST(NoteHypothesesTest, MeasuresAPitchFarMoreFinelyThanItsBin) {
  EXPECT_NEAR(ExactPitch(AllFramesOf(Tone(MidiToHz(60.12), 2)), 100, PitchBinOf(60)), 60.12, 0.01);
}

TEST(NoteHypothesesTest, ALiveDescriptionHearsNothingPastItsLookahead) {
  const auto describe = [](const Samples& clip, Lookahead lookahead) {
    std::vector<float> description;
    DescribeNoteBin(AllFramesOf(clip), 90, PitchBinOf(57), lookahead, description);
    return description;
  };
  const Samples held = Tone(220, 2);
  const Samples stopped = Joined({Tone(220, 1), Silence(1)});
  EXPECT_EQ(describe(held, Lookahead::kLive), describe(stopped, Lookahead::kLive));
  EXPECT_NE(describe(held, Lookahead::kWhole), describe(stopped, Lookahead::kWhole));
}

}  // namespace
}  // namespace timbrel
