#include "features/onset/note_extent.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(NoteExtentTest, TheMaskCoversTheHarmonicsAndNotTheGaps) {
  const std::vector<float> mask = HarmonicMask(500, kSearchLayout);
  const auto at = [&](double hz) { return mask[std::lround(hz / kSearchLayout.bin_hz())]; };
  for (const double hz : {500, 1000, 2500}) EXPECT_EQ(at(hz), 1) << hz;
  for (const double hz : {0, 250, 750, 2250}) EXPECT_EQ(at(hz), 0) << hz;
}

TEST(NoteExtentTest, FollowsANoteToItsEdgesButNotIntoTheNext) {
  const Matrix power =
      SearchSpectrogram(Joined({Silence(0.5), Tone(700, 1), Tone(1000, 1, {.harmonics = {1}})}));
  const FoundSound extent = FollowHarmonics(power, {25, 30}, 700, {}, 16000);
  EXPECT_NEAR(extent.first * kSearchLayout.hop_s(), 0.5, 0.05);
  EXPECT_NEAR(extent.end * kSearchLayout.hop_s(), 1.5, 0.07);
}

}  // namespace
}  // namespace timbrel
