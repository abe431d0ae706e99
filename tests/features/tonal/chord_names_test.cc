#include "features/tonal/chord_names.h"

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

KeyOdds Sounding(const std::vector<int>& keys) {
  KeyOdds odds;
  odds.fill(-8);
  for (const int key : keys) odds[key] = 4;
  return odds;
}

TEST(ChordNamesTest, NamesAreAsOnALeadSheet) {
  const std::vector<std::pair<std::string, std::vector<int>>> chords = {
      {"C", {48, 52, 55, 60, 64}}, {"Am", {45, 52, 57, 60}},    {"B7", {47, 51, 57, 59, 66}},
      {"C7", {48, 52, 58, 60}},    {"Gmaj7", {43, 47, 50, 66}}, {"F#m7", {42, 49, 52, 57}},
      {"Dsus4", {50, 57, 62, 67}}, {"Dsus2", {50, 57, 62, 64}}, {"Cdim", {60, 63, 66}},
      {"Eaug", {52, 56, 60}},      {"Bm7b5", {47, 53, 57, 62}}, {"Ddim7", {50, 53, 56, 59}},
      {"E5", {40, 47, 52}},        {"C/E", {52, 55, 60}},       {"Am/E", {52, 57, 60}}};
  for (const auto& [name, keys] : chords) {
    const NamedChord chord = NameChord(Sounding(keys)).value_or(NamedChord{});
    EXPECT_EQ(chord.name, name);
    EXPECT_EQ(chord.notes, keys) << name;
  }
}

TEST(ChordNamesTest, ARareNameMustEarnItsPlace) {
  KeyOdds odds = Sounding({48, 52, 55});
  const double plain = NameChord(odds).value_or(NamedChord{}).confidence;
  odds[59] = 1;
  const NamedChord doubtful = NameChord(odds).value_or(NamedChord{});
  EXPECT_EQ(doubtful.name, "C");
  EXPECT_LT(doubtful.confidence, plain - 0.1);
  odds[59] = 4;
  EXPECT_EQ(NameChord(odds).value_or(NamedChord{}).name, "Cmaj7");
}

TEST(ChordNamesTest, OneNoteItsOctavesAndSilenceHaveNoName) {
  for (const std::vector<int>& keys : {std::vector<int>{}, {60}, {48, 60, 72}, {60, 61}})
    EXPECT_FALSE(NameChord(Sounding(keys)).has_value()) << keys.size();
}

}  // namespace
}  // namespace timbrel
