#include <csignal>
#include <set>

#include "audio/codecs/decode.h"
#include "audio/excerpt.h"
#include "models/model_file.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"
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

TEST(TrainCommandTest, LearnsTheGestureOfTechniquesAndNotThatOfInstruments) {
  const Workspace workspace;
  workspace.WriteLabelledTones("tones", 8);
  // Only the release tells these two labels apart, and it comes after the feature sets' last
  // window.
  workspace.Run(R"(mkdir -p data/{cut,faded}
    for hz in $(seq 200 37 800); do
      wave=$(echo square sawtooth triangle | cut -d' ' -f$((1 + hz % 3)))
      sox -n -r 16000 data/cut/$hz.wav synth 2.2 $wave $hz gain -9 fade 0.01 2.2 0.01 pad 0.1 0.7
      sox -n -r 16000 data/faded/$hz.wav synth 2.8 $wave $hz gain -9 fade l 0.01 2.8 0.7 pad 0.1 0.1
    done)");
  EXPECT_EQ(workspace.Run("timbrel train data --out m.tmbl --min-accuracy 1").status, 0);
  EXPECT_EQ(workspace.Run("timbrel train data --recipe timbre --out t --min-accuracy 0.9").status,
            1);
  EXPECT_THAT(workspace.Run("timbrel models show m.tmbl").out, HasSubstr(" gesture\n"));
  EXPECT_THAT(workspace.Run("timbrel classify data/faded/200.wav --model m.tmbl").out,
              testing::ContainsRegex(" faded .* note "));
  EXPECT_EQ(workspace.Run("timbrel train tones --base m.tmbl --out m.tmbl").status, 0);
  EXPECT_THAT(workspace.Run("timbrel train tones --out m.tmbl; timbrel models show m.tmbl").out,
              HasSubstr(" treble\n"));
}

TEST(TrainCommandTest, ASlideThroughSeveralNotesKeepsItsLabel) {
  const Workspace workspace;
  workspace.Run("examples=" + SourcePath("examples") + R"(; mkdir -p data/{plain,slide}
    for clip in cello-d3 flute-a5 trumpet-bb4; do for cents in -300 -200 -100 0 100 200; do
      sox $examples/$clip.flac data/plain/$clip$cents.wav speed ${cents}c
      sox data/plain/$clip$cents.wav data/slide/$clip$cents.wav bend -f 80 0.3,500,0.3
    done; done; timbrel train data --out m.tmbl)");
  const std::string answers = workspace.Run("timbrel classify data/slide --model m.tmbl").out;
  EXPECT_THAT(answers, HasSubstr(" phrase"));
  EXPECT_THAT(answers, Not(testing::ContainsRegex(" plain |several notes")));
}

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

TEST(TrainCommandTest, SureFromAndPrecisionRaiseTheBoundOfUncertainty) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 12);
  const auto doubts = [&](const std::string& flags) {
    return workspace
        .Run("timbrel train data --recipe mfcc --out m.tmbl " + flags +
             " && timbrel classify data --model m.tmbl --format csv | cut -d, -f9")
        .lines();
  };
  EXPECT_THAT(doubts(""), testing::Contains("false"));
  EXPECT_THAT(doubts("--sure-from 1"),
              testing::AllOf(testing::Contains("true"), Not(testing::Contains("false"))));
  workspace.Run(
      "for clip in $(ls data/pure | head -4); do cp data/pure/$clip data/hollow/x$clip; done");
  EXPECT_GT(std::ranges::count(doubts("--precision 1"), "true"),
            std::ranges::count(doubts("--precision 0.5"), "true"));
}

TEST(TrainCommandTest, LearnsTheContentFromAColumn) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 8);
  const auto train = [&](const std::string& of_plucked) {
    return workspace.Run(
        "(echo path,label,what; for f in data/pure/*; do echo $f,a,note; done; for f in "
        "data/plucked/*; do echo $f,b," +
        of_plucked + "; done) > m.csv; timbrel train m.csv --content what --out m.tmbl");
  };
  EXPECT_THAT(train("pluck").err, HasSubstr("is no content"));
  EXPECT_THAT(train("note").err, HasSubstr("at least two kinds"));
  ASSERT_EQ(train("hit").status, 0);
  EXPECT_THAT(workspace
                  .Run("timbrel classify data/plucked data/pure --model m.tmbl --format csv | cut "
                       "-d, -f19 | uniq")
                  .lines(),
              ElementsAre("content", "hit", "note"));
}

TEST(TrainCommandTest, ACrashWhileWritingKeepsTheOldFile) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 4);
  workspace.Write("m.tmbl", "the old model");
  const std::string train = "timbrel train data --out m.tmbl";
  // The limit on a file's size kills the process in the middle of its write.
  EXPECT_EQ(workspace.Run("ulimit -f 16; " + train).status, 128 + SIGXFSZ);
  EXPECT_EQ(workspace.Read("m.tmbl"), "the old model");
  EXPECT_EQ(workspace.Run(train).status, 0);
  EXPECT_THAT(workspace.Read("m.tmbl"), StartsWith("TIMBREL"));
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

v1::ModelFile TrainedWith(const Workspace& workspace, const std::string& flags) {
  const Outcome outcome = workspace.Run("timbrel train --out m.tmbl " + flags);
  EXPECT_EQ(outcome.status, 0) << outcome.err;
  return ParseModel(workspace.Read("m.tmbl")).value().contents;
}

TEST(TrainCommandTest, ItsFlagsReachTheModel) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 4);
  workspace.WriteLabelledTones("more", 2, 70);
  const std::string old = SourcePath("tests/data/format-1-mfcc.tmbl");
  const v1::ModelFile model = TrainedWith(workspace,
                                          "data --features mfcc,pitch --vote plain --cost 7 "
                                          "--gamma 0.5 --description 'by me' --note-head " +
                                              old);
  EXPECT_THAT(model.recipe().features(), ElementsAre("mfcc", "pitch"));
  EXPECT_EQ(model.recipe().vote(), v1::VOTE_PLAIN);
  EXPECT_EQ(model.recipe().c(), 7);
  EXPECT_EQ(model.family().svm().gamma(), 0.5);
  EXPECT_EQ(model.provenance().description(), "by me");
  EXPECT_TRUE(model.pitch().SerializeAsString() ==
              ParseModel(workspace.Read(old))->contents.pitch().SerializeAsString());
  const auto vectors = [&](const std::string& flags) {
    return TrainedWith(workspace, "data --no-calibration --extra more " + flags)
        .provenance()
        .num_vectors();
  };
  EXPECT_GE(vectors("--augment-extra 2"), vectors("") + 12);
}

TEST(TrainCommandTest, SaysWhenTheWorkingSetIsBounded) {
  const Workspace workspace;
  workspace.WriteLabelledTones(".", 40);
  // Labels that follow no sound make every vector a support vector.
  workspace.Run("(echo path,coin; ls */*.wav | awk '{print $0 \",\" NR % 2}') > m.csv");
  const std::string train = "m.csv --label coin --recipe mfcc --no-calibration";
  EXPECT_EQ(TrainedWith(workspace, train).provenance().bounded_pairs(), 0);
  EXPECT_EQ(TrainedWith(workspace, train + " --max-working-set 100").provenance().bounded_pairs(),
            1);
}

TEST(TrainCommandTest, ANewNoteHeadNamesNotesOfOtherInstruments) {
  const Workspace workspace;
  const std::string render =
      "timbrel render /usr/share/sounds/sf2/TimGM6mb.sf2 --length 1 --notes-per-program 8 ";
  ASSERT_EQ(workspace
                .Run(render + "--programs 1,20,25,34,41,57,66,74 --drum-kits 1 --out a && " +
                     render + "--programs 7,43,58,72 --seed 3 --out b")
                .status,
            0);
  const v1::PitchModel built_in = TrainedWith(workspace, "b --no-calibration").pitch();
  const v1::PitchModel own = TrainedWith(workspace, "b --no-calibration --note-data a").pitch();
  EXPECT_NE(own.head().svm().support_vectors_size(), built_in.head().svm().support_vectors_size());
  EXPECT_GT(own.head().calibration().num_answers(), 0);
  EXPECT_THAT(workspace.Run("timbrel evaluate b --model m.tmbl").out,
              testing::ContainsRegex("note accuracy +(9[0-9]|100)\\."));
  EXPECT_THAT(
      workspace.Run("timbrel classify --model m.tmbl " + SourcePath("examples/snare.flac")).lines(),
      ElementsAre(StartsWith("NOTE"), StartsWith("- ")));
  workspace.WriteLabelledTones("plain", 2);
  EXPECT_THAT(workspace.Run("timbrel train b --note-data plain --out m").err,
              HasSubstr("needs a `note` column"));
}

TEST(RenderCommandTest, PlaysAtTheVelocityAndOnsetAskedFor) {
  const Workspace workspace;
  const auto rendered = [&](const std::string& flags) {
    return DecodeAudio(workspace
                           .Run("rm -rf a; timbrel render /usr/share/sounds/sf2/TimGM6mb.sf2 "
                                "--programs 1 --notes C4 --out a " +
                                flags + " && cat a/*/*.flac")
                           .out)
        .value()
        .samples;
  };
  const std::vector<float> soft = rendered("--velocity 30 --onset 0.5");
  EXPECT_NEAR(FindExcerpt(soft, 1)->onset, 8000, 200);
  EXPECT_NE(soft, rendered("--velocity 120 --onset 0.5"));
  EXPECT_EQ(soft, rendered("--velocity 30 --onset 0.5"));
}

TEST(TrainCommandTest, TakesRoomsAndNoisesButNoneThatAreKeptForTests) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 2);
  workspace.Write("rooms/a.wav", WavBytes(Joined({{1}, WhiteNoise(0.2, 0.05)})));
  workspace.Write("noises/a.wav", WavBytes(WhiteNoise(0.5, 0.1)));
  const std::string train = "timbrel train data --recipe mfcc --no-calibration --augment 1 ";
  const auto model = [&](const std::string& flags) {
    return workspace.Run(train + "--cache cache --out m " + flags + " && cksum m").out;
  };
  const std::string both = model("--rooms rooms --noises noises");
  EXPECT_THAT(std::set({both, model(""), model("--rooms rooms"), model("--noises noises")}),
              SizeIs(4));
  const ServerProcess server(workspace, "--models store");
  EXPECT_EQ(workspace
                .Run(train + "--rooms rooms --noises noises --name n --server " + server.address() +
                     " >&2 && cp store/n/1.tmbl m && cksum m")
                .out,
            both);

  workspace.Write("rooms/b.wav", WavBytes(Silence(1)));
  EXPECT_THAT(workspace.Run(train + "--out m --rooms rooms").err,
              HasSubstr("rooms/b.wav: the file is silent"));
  workspace.Write("rooms/credits.csv", "file,use\na.wav,train\nb.wav,test\n");
  EXPECT_EQ(model("--rooms rooms --noises noises"), both);
  EXPECT_THAT(workspace.Run(train + "--out m --noises absent").err,
              HasSubstr("absent: there is no such folder"));
  EXPECT_EQ(workspace.Run("timbrel train data --out m --rooms rooms").status, 2);
}

}  // namespace
}  // namespace timbrel
