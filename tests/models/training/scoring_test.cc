#include "models/training/scoring.h"

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

ScoredClip Ranked(const std::string& truth, const std::vector<std::string>& ranking,
                  bool uncertain = false) {
  ScoredClip clip{.truth = {.label = truth}};
  v1::Family& family = *clip.answer.mutable_family();
  family.set_label(ranking[0]);
  family.set_uncertain(uncertain);
  for (const std::string& label : ranking) family.add_ranking()->set_label(label);
  return clip;
}

TEST(ScoringTest, GivesAccuracyMeanRecallAndTopThree) {
  const v1::Scores scores =
      Score(std::vector{Ranked("a", {"a", "b", "c", "d"}), Ranked("a", {"a", "b", "c", "d"}),
                        Ranked("a", {"a", "d", "c", "b"}, true), Ranked("a", {"d", "c", "a", "b"}),
                        Ranked("b", {"a", "c", "d", "b"}, true)});
  EXPECT_DOUBLE_EQ(scores.accuracy(), 0.6);
  EXPECT_DOUBLE_EQ(scores.mean_recall(), (0.75 + 0) / 2);  // "d" has no clips, and so no recall.
  EXPECT_DOUBLE_EQ(scores.top3_accuracy(), 0.8);
  EXPECT_DOUBLE_EQ(scores.certain_share(), 0.6);
  EXPECT_NEAR(scores.certain_accuracy(), 2.0 / 3, 1e-5);
  ASSERT_THAT(scores.classes(), SizeIs(3));
  EXPECT_THAT(scores.classes(0).answers(), ElementsAre(3, 0, 1));
}

TEST(ScoringTest, CountsOctavesAndMissingNotes) {
  std::vector<ScoredClip> clips(4, Ranked("a", {"a"}));
  for (ScoredClip& clip : clips) clip.truth.note = 60;
  clips[0].answer.mutable_note()->set_midi(60);
  clips[1].answer.mutable_note()->set_midi(48);
  clips[2].answer.mutable_note()->set_midi(61);
  const v1::NoteScores notes = Score(clips).note();
  EXPECT_DOUBLE_EQ(notes.accuracy(), 0.25);
  EXPECT_EQ(notes.octave_errors(), 1);
  EXPECT_EQ(notes.without_note(), 1);
}

}  // namespace
}  // namespace timbrel
