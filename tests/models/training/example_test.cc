#include "models/training/example.h"

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(TakesToLearnTest, ASynthesizersNoteLeavesOutMostCopiesFromPhonesAndRooms) {
  const auto takes = [](const char* label, const char* instrument, bool pitched) {
    Example example{.labels = {label, instrument}, .variants = std::vector<Matrix>(20)};
    example.features.pitch.pitched = pitched;
    return TakesToLearn(example).size();
  };
  EXPECT_EQ(takes("strings", "cello", true), 1 + 20);
  EXPECT_EQ(takes("percussive", "synth_drum", false), 1 + 20);
  // Eight copies are a studio's, and a quarter of the other twelve stay.
  EXPECT_EQ(takes("synth_lead", "", true), 1 + 8 + 3);
  EXPECT_EQ(takes("bass", "synth_bass", true), 1 + 8 + 3);
}

}  // namespace
}  // namespace timbrel
