#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

class CheckTest : public testing::Test {
 protected:
  // The take is C4, a sharp D4, E4 and G4.
  void SetUp() override {
    ASSERT_EQ(workspace_
                  .Run("cp " + SourcePath("examples/piano-c4.flac") +
                       " c.flac; for cents in 0 232 400 700; do sox c.flac $cents.wav speed "
                       "${cents}c trim 0 0.5 fade 0 0.5 0.02; done;"
                       "sox 0.wav 232.wav 400.wav 700.wav take.wav; sox -m 0.wav 400.wav 700.wav "
                       "chord.wav")
                  .status,
              0);
  }

  std::vector<std::string> Verdicts(const std::string& arguments) {
    return workspace_
        .Run("timbrel check " + arguments + " --format csv | tail -n +2 | cut -d, -f1,4,7")
        .lines();
  }

  Workspace workspace_;
};

TEST_F(CheckTest, GivesEachNoteItsVerdictAndSumsThemUp) {
  EXPECT_THAT(
      Verdicts("take.wav --score 'C4 D4 F4 G4 A4'"),
      ElementsAre("right,C4,C4", "right,D4,D4", "wrong,F4,E4", "right,G4,G4", "missed,A4,"));
  EXPECT_THAT(workspace_.Run("timbrel check take.wav --score 'C4 D4 G4' --format jsonl").lines(),
              ElementsAre(HasSubstr("\"right\""), HasSubstr("\"out_of_tune\":true"),
                          HasSubstr("\"extra\""), HasSubstr("\"right\"")));
  const std::string table =
      workspace_.Run("timbrel check take.wav --score 'C4 D4 F4 G4' --instruments piano").out;
  EXPECT_THAT(
      table,
      HasSubstr(
          "3 of 4 notes right (75%); 1 wrong, 0 missed, 0 extra\nMost out of tune: D4 at 0.5"));
  EXPECT_THAT(table, HasSubstr("The expected instrument: yes"));
  EXPECT_THAT(workspace_.Run("timbrel check take.wav --score C4 --instruments flute").out,
              HasSubstr("no, it sounds like piano"));
}

TEST_F(CheckTest, HearsChordsAndNoNoteThatIsOnlyExpected) {
  EXPECT_THAT(
      Verdicts("chord.wav --score '[C4 E4 G4 B4]'"),
      testing::UnorderedElementsAre("right,C4,C4", "right,E4,E4", "right,G4,G4", "missed,B4,"));
  EXPECT_THAT(Verdicts("c.flac --score 'C4 C4'"),
              testing::UnorderedElementsAre("right,C4,C4", "missed,C4,"));
}

TEST_F(CheckTest, TimesATakeAgainstAMidiFileHereAndOnAServer) {
  const ServerProcess server(workspace_);
  ASSERT_EQ(
      workspace_
          .Run("sox take.wav take.wav twice.wav; timbrel transcribe twice.wav --out score.mid;"
               "sox twice.wav slow.wav speed 0.5 pad 0.3")
          .status,
      0);
  const std::string command = "timbrel check slow.wav --score score.mid --any-octave";
  const std::string table = workspace_.Run(command).out;
  EXPECT_THAT(table, testing::AllOf(HasSubstr("MS LATE"), HasSubstr("8 of 8 notes right"),
                                    HasSubstr("tempo is 50%")));
  EXPECT_EQ(workspace_.Run(command + " --server " + server.address()).out, table);
}

TEST_F(CheckTest, EveryCommandGivesWrittenPitch) {
  EXPECT_THAT(Verdicts("take.wav --score 'D4 E4 F#4 A4' --transpose clarinet"),
              Each(StartsWith("right")));
  EXPECT_THAT(workspace_.Run("timbrel check take.wav --score 'C5 D5 E5 G5'").err,
              HasSubstr("12 semitones under the score; see --transpose"));
  EXPECT_THAT(workspace_.Run("timbrel check take.wav --score 'D4 E4 F#4 A4'").err,
              HasSubstr("2 semitones under the score"));
  EXPECT_THAT(
      workspace_.Run("timbrel classify c.flac --transpose guitar --notes B4-D5 --format jsonl").out,
      testing::ContainsRegex("\"name\":\"C5\",\"frequency_hz\":26[12]"));
  EXPECT_THAT(workspace_.Run("timbrel classify chord.wav --transpose Eb --format jsonl").out,
              testing::AllOf(HasSubstr("\"name\":\"A\""), HasSubstr("[\"A4\",\"C#5\",\"E5\"]")));
  EXPECT_THAT(
      workspace_.Run("timbrel transcribe take.wav --transpose 2 --format audacity | cut -f3")
          .lines(),
      ElementsAre("D4", "E4", "F#4", "A4"));
  EXPECT_THAT(workspace_.Run("timbrel listen --transpose -12 --format jsonl < 0.wav").lines(),
              ElementsAre(HasSubstr("\"C3\""), HasSubstr("\"C3\"")));
}

TEST_F(CheckTest, BadInputIsNamed) {
  workspace_.Write("cut.mid", "MThd");
  for (const auto& [arguments, cause] :
       {std::pair("--score cut.mid", "cut.mid: the MIDI file is cut off"),
        {"--score lost.mid", "lost.mid: "},
        {"--score 'C4 X'", "\"X\" is not a note"},
        {"--score C4 --transpose kazoo", "clarinet"},
        {"--score C4 --transpose 99", "-12 to 24"}}) {
    const Outcome outcome = workspace_.Run(std::string("timbrel check take.wav ") + arguments);
    EXPECT_NE(outcome.status, 0) << arguments;
    EXPECT_THAT(outcome.err, HasSubstr(cause));
  }
}

}  // namespace
}  // namespace timbrel
