#include "models/checking/alignment.h"

#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "features/pitch/notes.h"
#include "models/checking/timing.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

// A letter for each verdict. A played note with a question mark is doubtful, and one after a plus
// sign begins with the note before it.
std::string Verdicts(const std::string& take, const std::string& score, bool any_octave = false) {
  std::vector<PlayedNote> played;
  double time_s = 0;
  for (absl::string_view name : absl::StrSplit(take, ' ', absl::SkipEmpty())) {
    time_s += absl::ConsumePrefix(&name, "+") ? 0.01 : 0.5;
    const double odds = absl::ConsumeSuffix(&name, "?") ? -0.5 : 5;
    played.push_back({time_s, ParseNote(name).value() + 0.2, odds});
  }
  std::string letters;
  const Alignment alignment = Align(played, *ParseScore(score), any_octave).value();
  for (const Pairing& each : alignment.pairings)
    letters += each.played == Pairing::kNone  ? 'm'
               : each.chord == Pairing::kNone ? 'x'
               : each.right                   ? 'r'
                                              : 'w';
  return letters;
}

TEST(AlignmentTest, FindsEachKindOfFault) {
  const std::string score = "C4 D4 E4 F4 G4";
  EXPECT_EQ(Verdicts(score, score), "rrrrr");
  EXPECT_EQ(Verdicts("C4 D4 Eb4 F4 G4", score), "rrwrr");
  EXPECT_EQ(Verdicts("C4 D4 F4 G4", score), "rrmrr");
  EXPECT_EQ(Verdicts("C4 D4 A4 E4 F4 G4", score), "rrxrrr");
  EXPECT_EQ(Verdicts("C4 D4 E4 F4 G4 G4", score), "rrrrrx");
  EXPECT_EQ(Verdicts("C4 D4", score), "rrmmm");
  EXPECT_EQ(Verdicts("", score), "mmmmm");
  EXPECT_EQ(Verdicts("C3 D3 E3 F3 G3", score), "wwwww");
  EXPECT_EQ(Verdicts("C3 D3 E4 F#3 G5", score, /*any_octave=*/true), "rrrwr");
}

TEST(AlignmentTest, WrongNotesThatEchoEarlierOnesAreNoGoingBack) {
  EXPECT_EQ(Verdicts("C4 D4 C4 D4 G4 A4", "C4 D4 E4 F4 G4 A4"), "rrwwrr");
}

TEST(AlignmentTest, APupilMayGoBack) {
  const std::string score = "C4 D4 E4 F4 G4 A4 B4 C5";
  EXPECT_EQ(Verdicts("C4 D4 E4 F4 G4 A4 E4 F4 G4 A4 B4 C5", score), "rrrrrrrrrrrr");
  EXPECT_EQ(Verdicts("C4 D4 E4 F#4 C4 D4 E4 F4 G4 A4 B4 C5", score), "rrrwrrrrrrrr");
}

TEST(AlignmentTest, TheScoreDecidesOnlyAboutDoubtfulNotes) {
  EXPECT_EQ(Verdicts("C4 C4? D4", "C4 D4"), "rr");
  EXPECT_EQ(Verdicts("C4 C4? D4", "C4 C4 D4"), "rrr");
  EXPECT_EQ(Verdicts("C4 G4? D4", "C4 E4 D4"), "rmr");
  EXPECT_THAT(Verdicts("C4 D4", "C4 C4 D4"), testing::AnyOf("rmr", "mrr"));
}

TEST(AlignmentTest, AChordsNotesComeInAnyOrder) {
  const std::string score = "[C4 E4 G4] D4 [B3 D4 G4]";
  EXPECT_EQ(Verdicts("G4 +C4 +E4 D4 D4 +G4 +B3", score), "rrrrrrr");
  EXPECT_EQ(Verdicts("C4 +Eb4 +G4 D4 B3 +G4", score), "rwrrrrm");
  EXPECT_EQ(Verdicts("C4 +A4 +E4 +G4 +C5? D4 B3 +D4 +G4", score), "rxrrrrrr");
}

TEST(TimingTest, ALateNoteIsLateAndAPauseOrANewTempoIsNot) {
  std::vector<Moment> moments;
  double played_s = 1;
  for (int i = 0; i < 30; ++i) {
    moments.push_back({0.5 * i, played_s + (i == 5 ? 0.12 : i == 24 ? -0.09 : 0)});
    played_s += i == 11 ? 3 : i < 18 ? 0.7 : 0.55;
  }
  for (size_t i = 0; i < moments.size(); ++i)
    EXPECT_NEAR(moments[i].played_s - DueTime(moments, i).value_or(0),
                i == 5    ? 0.12
                : i == 24 ? -0.09
                          : 0,
                0.01)
        << i;
  EXPECT_NEAR(UsualPace(moments).value_or(0), 1.4, 0.01);
  EXPECT_FALSE(DueTime(std::span(moments).first(2), 0));
}

}  // namespace
}  // namespace timbrel
