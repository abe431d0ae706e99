#include "models/default_model.h"

#include "features/pitch/notes.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

// The programs do not check it at each start.
TEST(DefaultModelTest, MatchesItsChecksum) {
  const auto checked = Model::FromBytes(DefaultModelBytes());
  ASSERT_EQ(checked.status(), absl::OkStatus());
  EXPECT_EQ((*checked)->info().SerializeAsString(),
            DefaultModel().value()->info().SerializeAsString());
}

TEST(DefaultModelTest, HearsEveryNoteWithinThreeCents) {
  for (int midi = kLowestNote; midi <= kHighestNote; ++midi) {
    const double cents = midi * 37 % 81 - 40;
    const v1::Note note = Hear(Tone(MidiToHz(midi + cents / 100), 1)).note();
    EXPECT_EQ(note.midi(), midi);
    EXPECT_NEAR(note.cents(), cents, 3) << midi;
  }
}

TEST(DefaultModelTest, SilenceHasNeitherNoteNorFamily) {
  const v1::ClassifyResponse response = Hear(Silence(1));
  EXPECT_TRUE(response.silent());
  EXPECT_FALSE(response.has_note() || response.has_family());
}

TEST(DefaultModelTest, AnswersClipsOfAnyLength) {
  for (const size_t size : {2, 7, 63, 64, 65, 511, 513, 800, 2049, 4097}) {
    Samples clip = Tone(440, 1);
    clip.resize(size);
    const v1::ClassifyResponse response = Hear(clip);
    EXPECT_GT(response.family().confidence(), 0) << size;
    if (size >= 800) {
      EXPECT_EQ(response.note().name(), "A4") << size;
    }
  }
}

TEST(DefaultModelTest, TheRankingStartsWithTheAnswerAndFalls) {
  for (const Samples& clip : {ExampleClip("piano-c4.flac"), Tone(100, 1), WhiteNoise(1, 0.1)}) {
    const v1::Family family = Hear(clip, {.include_windows = true}).family();
    ASSERT_EQ(family.ranking_size(), 16);
    EXPECT_EQ(family.ranking(0).label(), family.label());
    EXPECT_EQ(family.ranking(0).confidence(), family.confidence());
    double sum = family.confidence();
    for (int i = 1; i < 16; ++i) {
      EXPECT_LE(family.ranking(i).confidence(), family.ranking(i - 1).confidence());
      sum += family.ranking(i).confidence();
    }
    EXPECT_NEAR(sum, 1, 2e-3);
    EXPECT_EQ(family.windows_size(), 3);
  }
}

}  // namespace
}  // namespace timbrel
