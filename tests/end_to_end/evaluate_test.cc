#include "absl/strings/str_cat.h"
#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

using testing::ContainsRegex;

TEST(EvaluateCommandTest, CrossValidatesAndWarnsOfLeaks) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 10);
  workspace.Run("cp data/pure/50.wav data/pure/copy.wav");
  const Outcome outcome =
      workspace.Run("timbrel evaluate data --recipe full --extra data --html report.html");
  EXPECT_THAT(outcome.out, ContainsRegex("\naccuracy +100.0%"));
  EXPECT_THAT(outcome.err, HasSubstr("not grouped"));
  EXPECT_THAT(outcome.err, HasSubstr("identical audio is on both sides"));
  EXPECT_THAT(workspace.Read("report.html"), HasSubstr("Confusion matrix"));
}

// Each fold's labels contradict the other's, so only a model that saw the test fold could be right.
TEST(EvaluateCommandTest, NothingOfAFoldReachesItsModel) {
  const Workspace workspace;
  workspace.WriteLabelledTones(".", 12);
  std::string manifest = "path,label,group,fold\n";
  for (int note = 50; note < 62; ++note) {
    const int fold = note < 56 ? 1 : 2;
    absl::StrAppend(&manifest, "pure/", note, ".wav,", fold == 1 ? "a" : "b", ",", note, ",", fold,
                    "\n");
    absl::StrAppend(&manifest, "plucked/", note, ".wav,", fold == 1 ? "b" : "a", ",", note, ",",
                    fold, "\n");
  }
  workspace.Write("m.csv", manifest);
  const Outcome outcome =
      workspace.Run("timbrel evaluate m.csv --recipe full --tune --format json");
  EXPECT_THAT(outcome.out, HasSubstr("\"num_clips\":24,\"accuracy\":0,"));
  EXPECT_EQ(outcome.err, "");
}

TEST(EvaluateCommandTest, ScoresAModelAndCountsSilenceAsWrong) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 4);
  ASSERT_EQ(
      workspace
          .Run("timbrel train data --out m.tmbl && sox -n -r 16000 data/pure/hush.wav trim 0 1")
          .status,
      0);
  const Outcome outcome = workspace.Run("timbrel evaluate data --model m.tmbl");
  EXPECT_THAT(outcome.out, ContainsRegex("\naccuracy +92.3%"));
  EXPECT_THAT(outcome.out, ContainsRegex("hush.wav +pure +.silent"));
}

TEST(EvaluateCommandTest, TakesTheFoldsGroupsAndSetsAskedFor) {
  const Workspace workspace;
  workspace.WriteLabelledTones(".", 6);
  workspace.Run(
      "(echo path,sound,take,half; ls */*.wav | awk -F'[/.]' '{print $0 \",\" $1 \",\" $2 \",\" $2 "
      "% 2}') > m.csv; head -n 7 m.csv > few.csv");
  const std::string evaluate =
      "timbrel evaluate m.csv --label sound --recipe mfcc --no-calibration --format json ";
  EXPECT_THAT(workspace.Run(evaluate + "--folds 3").out,
              HasSubstr("3-fold cross-validation by clips at random"));
  EXPECT_THAT(workspace.Run(evaluate + "--group take").out,
              HasSubstr("5-fold cross-validation by whole groups"));
  EXPECT_THAT(
      workspace.Run(evaluate + "--fold half --also-test few.csv --both-votes").out,
      ContainsRegex("2-fold .*\"m.csv\",\"num_clips\":18.*\"few.csv\",\"num_clips\":6.*m.csv "
                    ".plain vote.*few.csv .plain vote"));
}

}  // namespace
}  // namespace timbrel
