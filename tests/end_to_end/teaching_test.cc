#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

class TeachingTest : public testing::Test {
 protected:
  void SetUp() override { workspace_.Run("cp -r " + SourcePath("examples") + " clips"); }

  Outcome Run(const std::string& command) const {
    return workspace_.Run(
        "render() { timbrel render /usr/share/sounds/sf2/TimGM6mb.sf2 --length 1.5 \"$@\" 2>&1; } "
        ">&2\n"
        "labels() { timbrel classify --format csv \"$@\" | tail -n +2 | cut -d, -f7,16; }\n" +
        command);
  }
  int Count(const std::string& command) const {
    const Outcome outcome = Run(command);
    return outcome.out.empty() ? -1 : std::stoi(outcome.out);
  }

  Workspace workspace_;
};

TEST_F(TeachingTest, TakesTheEditedOutputOfClassify) {
  workspace_.Write("clips/hush.wav", WavBytes(Silence(1)));
  workspace_.Write("clips/broken.wav", "");
  Run("mv clips/flute-a5.flac =flute.flac; mkdir sheets; timbrel classify =flute.flac clips "
      "--format csv > a.csv");
  // A new family, another family, another family's instrument and a new instrument. A spreadsheet
  // then saves it in its own way.
  const Outcome taught = Run(
      R"(sed '/^.=flute/s/,pipe,/,kazoo,/; /cello-d3/s/,strings,/,Reed,/; /trumpet-bb4/s/,trumpet,/,violin,/; /marimba-g4/s/,marimba,/,balafon,/' a.csv |)"
      R"( sed 's/true/TRUE/g; s/false/FALSE/g; s/,/;/g; s/$/\r/' > sheets/b.csv; timbrel train sheets/b.csv --base default --out m.tmbl)");
  ASSERT_EQ(taught.status, 0) << taught.err;
  EXPECT_THAT(taught.err, HasSubstr("skipped 2 rows"));
  EXPECT_THAT(Run("labels --model m.tmbl =flute.flac clips/{cello,trumpet,marimba,piano}*").lines(),
              ElementsAre("kazoo,kazoo", StartsWith("reed,"), "strings,violin",
                          "chromatic_percussion,balafon", "piano,piano"));
  EXPECT_THAT(Run("labels --model m.tmbl clips/cello*").out, Not(HasSubstr("cello")));
  EXPECT_EQ(Run("labels --model m.tmbl clips/piano* --families kazoo").out, "kazoo,kazoo\n");
  EXPECT_THAT(Run("labels --model m.tmbl =flute.flac --families pipe,brass").out,
              StartsWith("pipe,"));
}

TEST_F(TeachingTest, FiveClipsTeachAnInstrumentAndOthersKeepTheirAnswers) {
  ASSERT_EQ(
      Run("render --programs 106 --notes-per-program 25 --out new && mkdir -p five/mine && "
          "mv $(ls new/*/*.flac | sed -n 3~5p) five/mine && "
          "render --programs 1,12,20,34,41,53,57,66,74,89 --notes-per-program 10 --out others && "
          "timbrel train five --base default --out m.tmbl")
          .status,
      0);
  EXPECT_EQ(Count("labels five --model m.tmbl | grep -c mine,mine"), 5);
  EXPECT_GE(Count("labels new --model m.tmbl | grep -c mine,mine"), 16);
  EXPECT_GE(
      Count("paste <(labels others) <(labels others --model m.tmbl) | awk '$1 == $2' | wc -l"), 97);
}

TEST_F(TeachingTest, AnyModelCanBeTaughtAndTaughtAgain) {
  Run("mkdir -p one/horn two/drum three/bugle; cp clips/trumpet* one/horn; cp clips/snare* "
      "two/drum; cp clips/trumpet* three/bugle");
  for (const std::string name :
       {"format-1-full", "format-1-mfcc", "format-1-bark", "format-2-full", "format-3-network"}) {
    const std::string base = SourcePath("tests/data/" + name + ".tmbl");
    const Outcome outcome = Run("timbrel train one --base " + base +
                                " --out a.tmbl && timbrel train two --base a.tmbl --out b.tmbl && "
                                "timbrel train three --base b.tmbl --out c.tmbl && "
                                "labels one two --model b.tmbl && labels one two --model c.tmbl");
    EXPECT_THAT(outcome.lines(), ElementsAre("horn,", "drum,", "bugle,", "drum,"))
        << name << outcome.err;
    EXPECT_EQ(Run("labels clips/{piano,bass}* --model c.tmbl").out,
              Run("labels clips/{piano,bass}* --model " + base).out)
        << name;
  }
  EXPECT_EQ(Run("timbrel train one --base default --tune --out m.tmbl").status, 2);
  EXPECT_THAT(Run("timbrel train one --base absent --out m.tmbl").err,
              HasSubstr("no model \"absent\""));
}

TEST_F(TeachingTest, AServerTeachesTheSameModel) {
  workspace_.Write("m.csv",
                   "path,instrument\nclips/flute-a5.flac,tin_whistle\nclips/cello-d3.flac,tuba\n");
  const ServerProcess server(workspace_, "--models store");
  const Outcome outcome =
      Run("timbrel train m.csv --base default --out here.tmbl; export TIMBREL_SERVER=" +
          server.address() +
          "; timbrel train m.csv --base default --name mine && cmp here.tmbl store/mine/1.tmbl && "
          "timbrel train m.csv --base mine --name mine && timbrel train m.csv --base here.tmbl "
          "--name mine && "
          "labels clips/{flute,cello}* --model mine");
  EXPECT_THAT(outcome.lines(),
              ElementsAre("mine@1", "mine@2", "mine@3", "pipe,tin_whistle", "brass,tuba"))
      << outcome.err;
}

TEST_F(TeachingTest, AUsersModelNamesItsInstrumentsAndKnowsWhatItDoesNotKnow) {
  const Outcome trained =
      Run("render --programs 1,66,72,74 --notes-per-program 16 --out own && "
          "render --programs 1,66,72,74 --notes-per-program 10 --seed 1 --out more && "
          "render --programs 12,20,25,34,41,53,57,59 --notes-per-program 5 --out others && "
          "timbrel train own --out m.tmbl && timbrel train own --guide none --out alone.tmbl");
  ASSERT_EQ(trained.status, 0) << trained.err;
  const auto uncertain = [&](const std::string& arguments) {
    return Count("timbrel classify --format csv " + arguments + " | cut -d, -f9 | grep -c true");
  };
  EXPECT_GE(uncertain("others --model m.tmbl"), 34);
  EXPECT_LT(uncertain("others --model alone.tmbl"), uncertain("others --model m.tmbl"));
  EXPECT_LE(uncertain("more --model m.tmbl"), 4);
  const Outcome scored = Run("timbrel evaluate more --model m.tmbl --html r.html");
  EXPECT_THAT(scored.out,
              testing::ContainsRegex("instrument accuracy +(9[0-9]|100)\\..*clarinet +10 "));
  EXPECT_THAT(workspace_.Read("r.html"), HasSubstr("Confusion matrix of the instruments"));

  workspace_.Write("names.csv", "instrument,name\nSaxophone,horn\nclarinet,\n");
  EXPECT_THAT(Run("timbrel train own --instrument-names names.csv --no-calibration --out n.tmbl && "
                  "timbrel models show n.tmbl")
                  .out,
              testing::ContainsRegex("instruments +flute horn piano\n"));
}

TEST_F(TeachingTest, TrainNamesEveryProblemInOneRun) {
  workspace_.Write("hush.wav", WavBytes(Silence(1)));
  workspace_.Write(
      "m.csv",
      "path,label,note\nclips/piano-c4.flac,a,\nclips/bass-a1.flac,a,\nclips/snare.flac,,\n"
      "clips/cello-d3.flac,a,H9\nabsent.wav,a,\nclips/flute-a5.flac,b,\nhush.wav,b,\nclips/"
      "guitar-e3.flac,c,\n");
  const Outcome outcome = Run("timbrel train m.csv --out m.tmbl");
  EXPECT_EQ(outcome.status, 1);
  for (const char* words : {"line 4: the column", "line 5: \"H9\"", "absent.wav (line 6)",
                            "hush.wav (line 8): the clip is silent", "\"b\" has only one",
                            "\"c\" has only one", "6 problems"})
    EXPECT_THAT(outcome.err, HasSubstr(words));
}

TEST_F(TeachingTest, TrainShowsOneBarThatNeverGoesBack) {
  workspace_.WriteLabelledTones("data", 8);
  const Outcome outcome = Run(
      "python3 -c 'import pty; pty.spawn(\"timbrel train data --augment 1 --out m\".split())' | "
      "grep -ao '] *[0-9]*%' | tr -dc '0-9\\n' > shares; sort -nc shares && sort -u shares | wc "
      "-l");
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  EXPECT_GE(std::stoi(outcome.out), 3);
}

TEST_F(TeachingTest, TogetherGivesEachFolderOneAnswerHereAndOnAServer) {
  Run("render --programs 66,57 --notes-per-program 6 --out set; mkdir set/quiet");
  workspace_.Write("set/reed/broken.wav", "");
  workspace_.Write("set/quiet/a.wav", WavBytes(Silence(1)));
  const ServerProcess server(workspace_);
  const Outcome here = Run("timbrel classify set --together --format csv");
  EXPECT_EQ(here.status, 1);
  EXPECT_THAT(here.err, HasSubstr("broken.wav: the file is empty"));
  EXPECT_THAT(here.lines(),
              ElementsAre(StartsWith("path,family,"),
                          testing::MatchesRegex("set/brass,brass,.*,trumpet,.*,6,0,0,"),
                          "set/quiet,,,,,,,,0,1,0,",
                          testing::MatchesRegex("set/reed,reed,.*,saxophone,.*,6,0,1,")));
  EXPECT_EQ(Run("timbrel classify set --together --format csv --server " + server.address()).out,
            here.out);
  EXPECT_THAT(Run("timbrel classify set/brass/* --together --format jsonl").lines(),
              ElementsAre(StartsWith(R"({"path":"set/brass","family":{"label":"brass")")));
  EXPECT_THAT(Run("timbrel classify set/brass --together").out, HasSubstr("trumpet"));
  EXPECT_THAT(Run("sox set/reed/*.flac solo.wav; timbrel transcribe solo.wav").lines().back(),
              testing::ContainsRegex("The phrase: reed.*saxophone"));
}

TEST_F(TeachingTest, ReadsBackEveryNameThatClassifyHasEscaped) {
  const Workspace workspace;
  const std::string names[] = {"tab\t.wav", "caf\xe9/line\n.wav", "back\\u0009\t.wav", " =sum.wav",
                               "'=own.wav", "spaces /a.wav ",     "line\u2028.wav"};
  for (int i = 0; const std::string& name : names)
    workspace.Write("d/" + name, WavBytes(Tone(200 + 20 * i++, 0.4)));
  const Outcome outcome = workspace.Run(
      "cd d; timbrel classify * --format csv > ../a.csv; "
      "timbrel train ../a.csv --base default --out ../m.tmbl");
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.err, HasSubstr("7 more clips"));
}

TEST_F(TeachingTest, SaysThatANamedModelUsesNoCache) {
  const Workspace workspace;
  workspace.WriteLabelledTones("d", 1);
  EXPECT_THAT(workspace.Run("timbrel train d --base default --name m --models s --cache c").err,
              HasSubstr("--cache is not used"));
}

}  // namespace
}  // namespace timbrel
