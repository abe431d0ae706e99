#include "client/library/name_hints.h"

#include "client/library/drum_keys.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(NotesInNameTest, FindsNotesAsLibrariesWriteThem) {
  for (const char* name :
       {"C#4.wav", "piano_c#4_mf.wav", "HornDb4.aif", "Vln Cs4v2.flac", "a-C♯4rr1.wav",
        "Flute.ff.Db4.aiff", "midi61.wav", "pad_note_061.wav", "Keys_Db4.wav", "Harp C4#.wav"})
    EXPECT_THAT(NotesInName(name), ElementsAre(61)) << name;
  EXPECT_THAT(NotesInName("f2_Bb3.wav"), ElementsAre(41, 58));
}

TEST(NotesInNameTest, TakesNothingElseForOne) {
  for (const char* name :
       {"take2.wav", "Bass1.wav", "a.mp3", "kick_60.wav", "DX7 pad.wav", "a3e9c2.wav",
        "C64 lead.wav", "hit A-1.wav", "note_03.wav", "B 4.wav", ""})
    EXPECT_THAT(NotesInName(name), IsEmpty()) << name;
}

TEST(NameHintsTest, FindsTemposAndKeys) {
  for (const char* name : {"Beat 124bpm.wav", "01_124 BPM_Am.wav", "bpm_124.wav",
                           "TR_124_house_07.wav", "808 kit 124bpm.wav"})
    EXPECT_EQ(TempoInName(name), 124) << name;
  for (const char* name : {"loop_124.wav", "808 beat.wav", "012_beat.wav"})
    EXPECT_EQ(TempoInName(name), std::nullopt) << name;
  for (const char* name : {"Pad_F#m.wav", "Pad Gb minor.wav", "120F#min_pad.wav"})
    EXPECT_EQ(KeyInName(name), (Key{6, true})) << name;
  EXPECT_EQ(KeyInName("keys Bb Major.wav"), (Key{10, false}));
  for (const char* name : {"Amen.wav", "Loop A.wav", "Cmaj7.wav", "EDm.wav"})
    EXPECT_EQ(KeyInName(name), std::nullopt) << name;
}

TEST(NameHintsTest, OrdersLayers) {
  for (const auto& [softer, harder] : {std::pair("C4_pp.wav", "C4_mf.wav"),
                                       {"F4p.wav", "F4f.wav"},
                                       {"F4_v2.wav", "F4_v10.wav"},
                                       {"soft/a.wav", "hard/a.wav"},
                                       {"ff/vnMp.wav", "ff/vn.wav"}}) {
    ASSERT_TRUE(RoleInPath(softer).layer) << softer;
    EXPECT_LT(RoleInPath(softer).layer, RoleInPath(harder).layer) << softer;
  }
  EXPECT_EQ(RoleInPath("Piano F4 rr2.wav").layer, std::nullopt);
}

TEST(NameHintsTest, FindsDrums) {
  const HitShape ringing{.decay_s = 1};
  for (const auto& [name, key] : {std::pair("808BD01.wav", 36),
                                  {"Bass Drum 2.wav", 36},
                                  {"SnareRim.wav", 40},
                                  {"HH_Closed.wav", 42},
                                  {"Hats/pedal 1.wav", 44},
                                  {"HiHatOpen.wav", 46},
                                  {"hat.wav", 46},
                                  {"Crash Cymbal.wav", 49},
                                  {"Kicks/Ride.wav", 51},
                                  {"Ride Bell.wav", 53},
                                  {"HandClap.wav", 39},
                                  {"Floor Tom.wav", kTomKey}})
    EXPECT_EQ(DrumKeyByName(name, ringing), key) << name;
  EXPECT_EQ(DrumKeyByName("hat.wav", {.decay_s = 0.1}), 42);
  for (const char* name : {"Custom.wav", "That.wav", "Bass 1.wav"})
    EXPECT_EQ(DrumKeyByName(name, ringing), std::nullopt) << name;
  EXPECT_THAT(SpreadToms(std::vector<double>{180, 90, 130, 92}), ElementsAre(48, 41, 45, 41));
}

}  // namespace
}  // namespace timbrel
