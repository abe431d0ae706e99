#include "models/checking/score.h"

#include "absl/strings/escaping.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

std::string Read(absl::string_view bytes) {
  const absl::StatusOr<MusicScore> score = ParseScore(bytes);
  if (!score.ok()) return std::string(score.status().message());
  return absl::StrJoin(score->chords, " ", [&](std::string* text, const MusicScore::Chord& chord) {
    absl::StrAppend(text, absl::StrJoin(chord.keys, "+"),
                    score->timed ? absl::StrCat("@", chord.time_s) : "");
  });
}

std::string MidiOf(const std::vector<std::string>& tracks, const std::string& division = "0060") {
  std::string hex = absl::StrFormat("4D546864000000060001%04X%s", tracks.size(), division);
  for (const std::string& track : tracks)
    absl::StrAppendFormat(&hex, "4D54726B%08X%s", track.size() / 2, track);
  return absl::HexStringToBytes(hex);
}

TEST(ScoreTest, ReadsNamesNumbersAndChords) {
  EXPECT_EQ(Read("\xEF\xBB\xBF"
                 "C4 d4,Eb4 | 65\r\n[G4 C4 E4][C4] C4+G4 + C4"),
            "60 62 63 65 60+64+67 60 60+67");
}

TEST(ScoreTest, ReadsTemposTracksAndRunningStatusButNoDrums) {
  // The tempo halves after one beat. A system message stands between two notes of one status.
  const std::string tempos = "60FF51030F424000FF2F00";
  const std::string tune = "00C00500903C5A603C00003E5A00F00201F760405A00FF2F00";
  const std::string bass =
      "0099245A619130"
      "5A00FF2F00";
  EXPECT_EQ(Read(MidiOf({tempos, tune, bass})), "60@0 48+62@0.5 64@1.5");
  // Here a tick is a 40th of a film's frame, of which there are 25 a second.
  EXPECT_EQ(Read(MidiOf({tempos,
                         "00903C5A8768"
                         "3E5A"},
                        "E728")),
            "60@0 62@1");
}

TEST(ScoreTest, RefusesBadScoresByTheirCause) {
  EXPECT_THAT(Read(" | "), HasSubstr("no notes"));
  EXPECT_THAT(Read("C4 H4"), HasSubstr("\"H4\" is not a note"));
  for (const char* unpaired : {"[C4 E4", "C4]", "[[C4]]"})
    EXPECT_THAT(Read(unpaired), HasSubstr("brackets"));
  EXPECT_THAT(Read(std::string("PK\3\4\0", 5)), HasSubstr("neither a MIDI file"));
  EXPECT_THAT(Read(MidiOf({"0099245A"})), HasSubstr("more than drums"));
  EXPECT_THAT(Read(MidiOf({"003C5A"})), HasSubstr("damaged"));
  EXPECT_THAT(Read(MidiOf({"00903C5A"}, "0000")), HasSubstr("damaged"));
  const std::string whole = MidiOf({"00903C5A00FF2F00"});
  for (size_t size = 4; size < whole.size(); ++size)
    EXPECT_THAT(Read(whole.substr(0, size)), HasSubstr("cut off")) << size;
}

TEST(ScoreTest, HasLimits) {
  std::string longest;
  for (size_t i = 0; i < MusicScore::kMostNotes; ++i) longest += "C4 ";
  EXPECT_THAT(ParseScore(longest), IsOk());
  EXPECT_THAT(Read(longest + "C4"), HasSubstr("2001 notes, over the limit of 2000"));
  EXPECT_THAT(Read("[1 2 3 4 5 6 7 8 9 10 11 12 13]"), HasSubstr("13 notes at once"));
  EXPECT_THAT(Read(std::string(MusicScore::kMostBytes + 1, ' ')), HasSubstr("256 KiB"));
}

}  // namespace
}  // namespace timbrel
