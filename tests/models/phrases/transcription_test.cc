#include "models/phrases/transcription.h"

#include "features/pitch/notes.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

v1::TranscribeResponse Transcribed(const Samples& clip) {
  return TranscribeClip(**DefaultModel(), clip, {}).value();
}

void ExpectNotes(const v1::TranscribeResponse& phrase,
                 const std::vector<std::pair<double, const char*>>& expected) {
  ASSERT_EQ(phrase.notes_size(), expected.size()) << phrase.DebugString();
  for (int i = 0; i < phrase.notes_size(); ++i) {
    EXPECT_NEAR(phrase.notes(i).start_s(), expected[i].first, 0.05) << i;
    EXPECT_EQ(phrase.notes(i).note().name(), expected[i].second) << i;
  }
}

TEST(TranscriptionTest, RepeatedNotesStayApart) {
  Samples piano = ExampleClip("piano-c4.flac");
  piano = Samples(piano.begin() + 800, piano.begin() + 800 + 6400);
  const v1::TranscribeResponse phrase =
      Transcribed(Joined({Silence(0.5), piano, piano, piano, Silence(0.5)}));
  ExpectNotes(phrase, {{0.5, "C4"}, {0.9, "C4"}, {1.3, "C4"}});
  EXPECT_NEAR(phrase.notes(2).end_s(), 1.7, 0.05);
  EXPECT_EQ(phrase.family().label(), "piano");
}

// Whole cycles in each 0.4 s, so that nothing but the pitch changes.
TEST(TranscriptionTest, ASlurIsSeveralNotes) {
  ExpectNotes(Transcribed(Joined({Tone(440, 0.4), Tone(465, 0.4), Tone(660, 0.4), Tone(440, 0.4)})),
              {{0, "A4"}, {0.4, "A#4"}, {0.8, "E5"}, {1.2, "A4"}});
}

TEST(TranscriptionTest, VibratoIsOneNote) {
  for (const double depth : {30.0, 70.0}) {
    const v1::TranscribeResponse phrase = Transcribed(Tone(330, 3, {.vibrato_cents = depth}));
    ExpectNotes(phrase, {{0, "E4"}});
    EXPECT_NEAR(phrase.notes(0).note().cents(), 2, 8);
    EXPECT_NEAR(phrase.notes(0).level_db(), -15.3, 1);
  }
}

TEST(TranscriptionTest, SilenceAndNoiseHaveNoNotes) {
  for (const Samples& clip : {Silence(1), WhiteNoise(3, 0.1), Samples(7, 1)})
    EXPECT_EQ(Transcribed(clip).ByteSizeLong(), 0);
}

}  // namespace
}  // namespace timbrel
