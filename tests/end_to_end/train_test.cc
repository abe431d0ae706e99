#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

class RecipeTest : public testing::TestWithParam<std::string> {};

TEST_P(RecipeTest, LearnsAFolderALabel) {
  const Workspace workspace;
  workspace.WriteLabelledTones("train", 12, 48);
  workspace.WriteLabelledTones("new", 1, 53.2);
  const Outcome trained = workspace.Run("timbrel train train --out m.tmbl --recipe " + GetParam());
  ASSERT_EQ(trained.status, 0) << trained.err;
  EXPECT_THAT(
      workspace.Run("timbrel classify new --model m.tmbl --format csv | cut -d, -f2,7").lines(),
      ElementsAre("note,family", "F3,hollow", "F3,plucked", "F3,pure"));
}

INSTANTIATE_TEST_SUITE_P(Recipes, RecipeTest, testing::Values("full", "mfcc", "cqt-sec", "bark"));

TEST(TrainCommandTest, TheSameSeedGivesTheSameModelOnAnyThreads) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 6);
  ASSERT_EQ(workspace
                .Run("t='timbrel train data --augment 1'; $t --out a --jobs 1 && $t --out b --jobs "
                     "3 --cache f && "
                     "$t --out c --cache f && $t --out d --seed 1 --cache f")
                .status,
            0);
  EXPECT_EQ(workspace.Run("cmp a b && cmp a c").status, 0);
  EXPECT_EQ(workspace.Run("cmp a d").status, 1);
}

TEST(TrainCommandTest, ACrashWhileWritingKeepsTheOldFile) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 4);
  workspace.Write("m.tmbl", "the old model");
  EXPECT_NE(workspace.Run("ulimit -f 16; timbrel train data --out m.tmbl").status, 0);
  EXPECT_EQ(workspace.Read("m.tmbl"), "the old model");
}

TEST(TrainCommandTest, TooFewLabelsOrClipsGetAClearMessage) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 2);
  EXPECT_THAT(workspace.Run("rm data/pure/50.wav; timbrel train data --out m").err,
              HasSubstr("\"pure\" has only one clip"));
  EXPECT_THAT(workspace.Run("rm -r data/p*; timbrel train data --out m").err,
              HasSubstr("at least two labels"));
  EXPECT_THAT(workspace.Run("timbrel train data --out nowhere/m").err, HasSubstr("cannot create"));
}

TEST(TrainCommandTest, SaysWhenTheMetricIsFittedOnADraw) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 20);
  const std::string train = "timbrel train data --no-calibration --out m";
  EXPECT_THAT(workspace.Run(train).err, Not(HasSubstr("the metric was fitted on")));
  EXPECT_THAT(workspace.Run(train + " --max-metric-vectors 100").err,
              HasSubstr("the metric was fitted on 100 of the"));
}

TEST(RenderCommandTest, MakesACorpusThatGuvensRecipeLearns) {
  const Workspace workspace;
  const std::string render = "timbrel render /usr/share/sounds/sf2/TimGM6mb.sf2 --notes C4-E4 ";
  ASSERT_EQ(workspace
                .Run(render + "--programs 1,2,57,58 --out a && " + render +
                     "--programs 1 --seed 5 --hold 2 --out b")
                .status,
            0);
  EXPECT_THAT(workspace.Run("cat a/manifest.csv").lines(), SizeIs(21));
  const Outcome outcome = workspace.Run(
      "timbrel train a --recipe bark --out m && timbrel classify b --model m --format csv | cut "
      "-d, -f2,7");
  EXPECT_THAT(outcome.lines(), ElementsAre("note,family", "C4,piano", "C#4,piano", "D4,piano",
                                           "D#4,piano", "E4,piano"))
      << outcome.err;
  EXPECT_THAT(workspace.Run("timbrel render a/manifest.csv --out c").err,
              HasSubstr("not a SoundFont"));
}

}  // namespace
}  // namespace timbrel
