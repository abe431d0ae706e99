#include <algorithm>

#include "features/spectral/partial_tracks.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(HierarchicalCqtTest, MeasuresEachPartial) {
  const HierarchicalCqt::Result result =
      *HierarchicalCqt::Create({})->Compute(Tone(523.3, 1, {.harmonics = {1, 0.5}}));
  ASSERT_THAT(result.peaks[60], SizeIs(2));
  EXPECT_NEAR(result.peaks[60][0].frequency_hz, 523.3, 0.05);
  EXPECT_NEAR(result.peaks[60][1].frequency_hz, 1046.6, 0.05);
  EXPECT_NEAR(result.peaks[60][0].amplitude, 0.2, 0.002);
  EXPECT_LT(result.operations, result.fixed_operations / 4);
}

TEST(HierarchicalCqtTest, SmearsLessBeforeAnOnset) {
  const Samples note = Joined({Silence(0.5), Tone(130.8, 1, {.decay_per_s = 2})});
  const auto level_48_ms_before = [&](int levels) {
    return std::ranges::max(
        HierarchicalCqt::Create({.num_levels = levels})->Compute(note)->amplitudes.row(56));
  };
  EXPECT_GT(level_48_ms_before(1), 0.01);
  EXPECT_EQ(level_48_ms_before(4), 0);
}

TEST(PartialTracksTest, AreBornAndDie) {
  const std::vector<std::vector<SpectralPeak>> frames = {
      {{100, 1, 0}}, {{101, 1, 0}, {300, 1, 0}}, {{302, 1, 0}}, {{100, 1, 0}}};
  const std::vector<PartialTrack> tracks = TrackPartials(frames);
  ASSERT_THAT(tracks, SizeIs(3));
  EXPECT_THAT(tracks[0].peaks, SizeIs(2));
  EXPECT_EQ(tracks[1].first_frame, 1);
  EXPECT_EQ(tracks[1].peaks.back().frequency_hz, 302);
  EXPECT_EQ(tracks[2].first_frame, 3);
}

TEST(PartialTracksTest, ResynthesisKeepsThePhaseThroughVibrato) {
  const Samples flute = Tone(523.3, 2, {.harmonics = {1, 0.3, 0.2, 0.05}, .vibrato_cents = 12});
  const Samples again = Resynthesize(
      TrackPartials(HierarchicalCqt::Create({})->Compute(flute)->peaks), 128, flute.size());
  EXPECT_LT(RelativeError(again, flute), 0.1);
}

}  // namespace
}  // namespace timbrel
