#include "features/pitch/notes.h"

#include "tests/support/matchers.h"
#include "tests/support/properties.h"

namespace timbrel {
namespace {

TEST(NotesTest, ReadsEverySpelling) {
  for (const char* text : {"61", "C#4", "c#4", "Db4", "Cs4", "C♯4", "D♭4", " 61.0 "})
    EXPECT_EQ(ParseNote(text).value_or(-1), 61) << text;
  EXPECT_EQ(*ParseNote("bb3"), 58);
  EXPECT_EQ(*ParseNote("B3"), 59);
  for (const char* text : {"", "H4", "C", "C44", "128", "-1", "60.5", "Cb-1"})
    EXPECT_THAT(ParseNote(text), FailsWith("not a note")) << text;
}

TEST(NotesTest, NamesRoundTrip) {
  EXPECT_EQ(NoteName(60), "C4");
  for (int midi = 0; midi < 128; ++midi) EXPECT_EQ(*ParseNote(NoteName(midi)), midi);
}

TEST(NotesTest, AnyNoteRoundTripsThroughItsNameAndFrequency) {
  CheckProperty(200, [] {
    const int midi = AnyFrom(0, 128);
    const int a4_hz = AnyFrom(300, 601);
    const double position = HzToMidi(MidiToHz(midi + AnyFrom(-49, 50) / 100.0, a4_hz), a4_hz);
    std::string name = NoteName(static_cast<int>(std::lround(position)));
    if (*rc::gen::arbitrary<bool>()) name[0] = static_cast<char>(std::tolower(name[0]));
    RC_ASSERT(ParseNote(name).value_or(-1) == midi);
  });
}

}  // namespace
}  // namespace timbrel
