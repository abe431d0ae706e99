#include <csignal>

#include "absl/strings/str_cat.h"
#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

using testing::ContainsRegex;

class PublishingTest : public testing::Test {
 protected:
  // In m.csv, three of the twelve pure tones are called hollow.
  void SetUp() override {
    workspace_.WriteLabelledTones("data", 12);
    workspace_.Run(
        "(echo path,label,group; ls data/*/* | awk -F'[/.]' '{print $0 \",\" ($2 == \"pure\" && $3 "
        "% 4 == 0 ? \"hollow\" : $2) \",\" $3}') > m.csv");
  }

  Workspace workspace_;
};

TEST_F(PublishingTest, TrainSaysHowWellItLearnedAndTheModelKeepsThat) {
  const Outcome trained = workspace_.Run(
      "timbrel train m.csv --recipe mfcc --seed 3 --jobs 2 --models store --name tones");
  EXPECT_EQ(trained.out, "tones@1\n");
  const std::string shown = workspace_.Run("timbrel models show tones --models store").out;
  for (const std::string& report : {trained.err, shown}) {
    EXPECT_THAT(report, ContainsRegex("held-out accuracy: [6-9].\\..% of 36 clips"));
    EXPECT_THAT(report, HasSubstr("split: 4 folds of whole groups\n"));
    EXPECT_THAT(report, ContainsRegex("hollow +15 +80.0%"));
    EXPECT_THAT(report, ContainsRegex("worst confusions: .*hollow as pure .3."));
  }
  EXPECT_THAT(shown, ContainsRegex("date +2027-01-15\nflags +--recipe mfcc --seed 3\n"));
  EXPECT_THAT(workspace_.Run("timbrel models list --models store").out,
              ContainsRegex("tones .*% +2027-01-15 +[0-9a-f]{16} +- +--recipe mfcc --seed 3"));
  EXPECT_THAT(workspace_.Run("timbrel train data --recipe mfcc --out m.tmbl").err,
              HasSubstr("split: 4 folds of clips at random"));
}

TEST_F(PublishingTest, TheHashIsOfTheClipsAndTheirLabelsInAnyOrder) {
  const auto hash_of = [&](const std::string& command) {
    return workspace_
        .Run(command +
             " > n.csv; timbrel train n.csv --recipe mfcc --no-calibration --out n.tmbl;"
             "timbrel models show n.tmbl | grep 'data hash'")
        .out;
  };
  const std::string hash = hash_of("cat m.csv");
  EXPECT_THAT(hash, ContainsRegex("[0-9a-f]{16}"));
  EXPECT_EQ(hash_of("(head -n 1 m.csv; tail -n +2 m.csv | tac)"), hash);
  EXPECT_NE(hash_of("sed 2d m.csv"), hash);
  EXPECT_NE(hash_of("sed '2s/,hollow/,pure/' m.csv"), hash);
}

TEST_F(PublishingTest, NothingUnderTheLeastAccuracyIsStored) {
  const ServerProcess server(workspace_, "--models store");
  workspace_.Run("timbrel train data --out m.tmbl --min-accuracy 0.9 && cp m.tmbl before");
  for (const std::string& place :
       {"--name m --server " + server.address(),
        "--name m --base default --server " + server.address(), std::string("--out m.tmbl")}) {
    const Outcome outcome = workspace_.Run("timbrel train m.csv --min-accuracy 0.95 " + place);
    EXPECT_EQ(outcome.status, 1) << place;
    EXPECT_THAT(outcome.err, ContainsRegex("under --min-accuracy 0.95.*hollow as pure"));
  }
  EXPECT_EQ(workspace_.Run("cmp m.tmbl before && test ! -e store/m/1.tmbl").status, 0);
  EXPECT_EQ(
      workspace_.Run("timbrel train data --min-accuracy 0.9 --name m --server " + server.address())
          .out,
      "m@1\n");
  EXPECT_EQ(workspace_.Run("timbrel train data --out x --min-accuracy 0.5 --no-calibration").status,
            2);
}

TEST_F(PublishingTest, AnAliasReachesEveryReplicaRollsBackAndOutlivesAKill) {
  workspace_.Run(
      "echo secret > token; for i in 1 2; do timbrel train data --recipe mfcc --models store "
      "--name m; done");
  ServerProcess first(workspace_, "--models store --admin-token-file token");
  const ServerProcess second(workspace_, "--models store");
  const std::string alias = "timbrel models alias --server " + first.address();
  const auto answering = [&] {
    return workspace_
        .Run("timbrel classify data/pure/50.wav --model m@prod --format jsonl --server " +
             second.address())
        .out;
  };
  EXPECT_THAT(workspace_.Run(alias + " m@2 prod").err, HasSubstr("token is missing"));
  EXPECT_EQ(workspace_.Run(alias + " m@2 prod --token-file token").err, "m@prod is m@2\n");
  EXPECT_THAT(answering(), HasSubstr("\"model\":\"m@2\""));
  EXPECT_EQ(workspace_.Run(alias + " m@1 prod --token-file token").err,
            "m@prod is m@1; it was m@2\n");
  first.Stop(SIGKILL);
  EXPECT_THAT(answering(), HasSubstr("\"model\":\"m@1\""));
  EXPECT_THAT(workspace_.Run("timbrel models show m@1 --models store").out,
              ContainsRegex("aliases +prod"));
  EXPECT_THAT(workspace_.Run("timbrel models delete m --yes --models store").err,
              HasSubstr("m@1 has the alias prod"));
  EXPECT_EQ(workspace_
                .Run("export TIMBREL_MODELS=store; timbrel models alias m prod --remove && "
                     "timbrel models delete m@1")
                .status,
            0);
}

TEST_F(PublishingTest, EvaluateComparesAServersModelsAndFiles) {
  workspace_.Run(
      "export TIMBREL_MODELS=store; timbrel train data --name m; timbrel models alias m prod;"
      "grep -v plucked m.csv > two.csv; timbrel train two.csv --recipe bark --name m;"
      "cp store/m/2.tmbl two.tmbl");
  const ServerProcess server(workspace_, "--models store");
  const std::string evaluate = "timbrel evaluate data --model m@prod --server " + server.address();
  EXPECT_THAT(workspace_.Run(evaluate).out, ContainsRegex("it is m@1.*\naccuracy +100.0%"));
  for (const std::string second : {"m@2", "two.tmbl"}) {
    EXPECT_THAT(workspace_.Run(absl::StrCat(evaluate, " --model ", second)).out,
                ContainsRegex("recall of plucked +100.0% +0.0% +-100.0\n.*only m@1 got right: 1.; "
                              "only " +
                              second + ": 0. That is more than chance"));
  }
  EXPECT_THAT(workspace_.Run("timbrel evaluate data --model m@1 --models store").out,
              ContainsRegex("\naccuracy +100.0%"));
  EXPECT_EQ(workspace_
                .Run("export TIMBREL_SERVER=127.0.0.1:1; timbrel evaluate data && "
                     "timbrel evaluate data --model two.tmbl")
                .status,
            0);
}

TEST_F(PublishingTest, PredictionsBeginWithTheWrongLabelsAndCanBeTrainedOn) {
  workspace_.Run(
      "mkdir out; mv data/plucked/50.wav 'data/plucked/<b>.wav';"
      "sed -i 's|plucked/50|plucked/<b>|; s/,plucked,/,=plucked,/' m.csv");
  const Outcome report =
      workspace_.Run("timbrel evaluate m.csv --predictions out/p.csv --html out/r.html");
  EXPECT_THAT(report.out, Not(ContainsRegex("family|FAMILY|top 3")));
  EXPECT_THAT(workspace_.Run("sed -n 2,4p out/p.csv | sort | cut -d, -f1,2,4 | cut -d/ -f4-").out,
              ContainsRegex("pure/52.wav,hollow,pure\n.*pure/56.wav,hollow,pure\n.*pure/60.wav,"));
  EXPECT_THAT(workspace_.Read("out/p.csv"), HasSubstr("/<b>.wav,'=plucked,"));
  EXPECT_THAT(workspace_.Read("out/r.html"),
              ContainsRegex("FOLD.*<audio controls src=\"data:audio/flac;base64,ZkxhQ"));
  EXPECT_THAT(
      workspace_.Run("sed -i 2,4s/,hollow,/,pure,/ out/p.csv; timbrel train out/p.csv --out m.tmbl")
          .err,
      ContainsRegex("100.0% of 36 clips.*\n=plucked +12"));
}

TEST_F(PublishingTest, AGroupSpeaksAgainstALabelOnlyWhereGroupsGoWithLabels) {
  const auto doubts = [&](const std::string& command) {
    return workspace_
        .Run(command +
             " > n.csv; rm -f p.csv; timbrel evaluate n.csv --recipe mfcc --predictions p.csv"
             " >/dev/null; tail -n +2 p.csv | cut -d, -f1-3")
        .out;
  };
  // Every label fits its sound, and one pure tone stands in a group of hollow ones.
  const std::string with_a_stray = doubts(
      "(echo path,label,group; ls data/*/* | awk -F'[/.]' '{print $0 \",\" $2 \",\" $2 $3 % 2}' |"
      " sed /pure.55/s/pure1/hollow1/)");
  EXPECT_THAT(with_a_stray, ContainsRegex("^[^\n]*pure/55.wav,pure,"));

  const std::string in_mixed_groups = doubts("cat m.csv");
  EXPECT_THAT(in_mixed_groups, HasSubstr("pure/52.wav,hollow,"));
  EXPECT_EQ(in_mixed_groups, doubts("cut -d, -f1,2 m.csv"));
}

}  // namespace
}  // namespace timbrel
