#include "features/onset/clip_survey.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(ClipSurveyTest, CountsTheAttacksOfAClipWhateverItsOffset) {
  const Samples pluck = Tone(220, 0.6, {.decay_per_s = 5});
  EXPECT_EQ(SurveyClip(pluck, 0, pluck.size()).num_attacks, 1);
  EXPECT_EQ(SurveyClip(Scaled(Joined({pluck, pluck, pluck}), 1, 0.5F), 0, pluck.size()).num_attacks,
            3);
}

TEST(ClipSurveyTest, OffersFramesOnlyOfWhatIsLoudOutsideTheExcerpt) {
  const Samples note = Tone(220, 1);
  EXPECT_THAT(SurveyClip(Joined({note, Tone(330, 1)}), 0, note.size()).other_frames,
              Not(IsEmpty()));
  EXPECT_THAT(
      SurveyClip(Joined({note, Tone(330, 1, {.level = 0.002})}), 0, note.size()).other_frames,
      IsEmpty());
}

}  // namespace
}  // namespace timbrel
