#include "models/training/augment/augment.h"

#include "audio/excerpt.h"
#include "models/training/augment/devices.h"
#include "models/training/augment/rooms.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/uploads.h"

namespace timbrel {
namespace {

TEST(AugmentTest, AboutHalfOfRoomVariantsHaveLeadInsAndStudioOnesHaveNone) {
  const Samples note = Tone(330, 1);
  Random random(1);
  int with_lead_in = 0;
  for (int i = 0; i < 20; ++i) {
    const Samples studio = MakeVariant(note, 20, random, Setting::kStudio)->samples;
    EXPECT_LT(FindExcerpt(studio, 1)->onset, 1000);
    const Samples room = MakeVariant(note, 20, random)->samples;
    const double lead = PeakLevel({room.begin(), room.begin() + 3000}) / PeakLevel(room);
    with_lead_in += lead > 1e-3 && lead < 0.3 ? 1 : 0;
  }
  EXPECT_NEAR(with_lead_in, 10, 4);
}

TEST(AugmentTest, MeasuredRoomsAreDrawnFromTheirDirectSoundOn) {
  Samples room = Silence(0.5);
  room[1000] = 1;
  room[3000] = 0.2F;
  room[3001] = 0.2F;
  Random random(1);
  int measured = 0;
  for (int i = 0; i < 20; ++i) {
    Samples response = Silence(1);
    DrawRoom({.rooms = {room}}, Setting::kRoom, random, response);
    EXPECT_GT(std::ranges::max(std::span(response).first(40)), 0.9);
    measured += std::ranges::count(response, 0.0F) > std::ssize(response) - 8 ? 1 : 0;
  }
  EXPECT_THAT(measured, testing::AllOf(testing::Gt(5), testing::Lt(20)));
}

TEST(AugmentTest, APhoneLosesBassAndEvensOutLevels) {
  Random random(1);
  for (int i = 0; i < 10; ++i) {
    std::vector<std::complex<float>> spectrum(801, 1);  // 10 Hz a bin.
    LimitBand(spectrum, 16000, random);
    EXPECT_LT(spectrum[3].real(), 0.25);
    EXPECT_GT(spectrum[100].real(), 0.95);
    Samples steps = Joined({Tone(330, 0.5, {.level = 0.01}), Tone(330, 0.5, {.level = 1})});
    ControlGain(steps, 16000, random);
    EXPECT_LT(PeakLevel({steps.end() - 2000, steps.end()}),
              80 * PeakLevel({steps.begin(), steps.begin() + 2000}));
  }
}

TEST(AugmentTest, APhonesMicrophoneCutsTheBassSteeply) {
  Random random(1);
  for (int i = 0; i < 10; ++i) {
    std::vector<std::complex<float>> spectrum(8001, 1);  // 1 Hz a bin.
    ColourAsPhone(spectrum, 16000, random);
    EXPECT_LT(spectrum[20].real(), 0.12);
    EXPECT_GT(spectrum[1000].real(), 0.2);
  }
}

TEST(AugmentTest, OverloadRoundsOffPeaksAndLeavesQuietSamples) {
  Random random(1);
  Samples samples = {1, -1, 0.01F};
  Overload(samples, random);
  EXPECT_THAT(samples[0], testing::AllOf(testing::Gt(0.3), testing::Lt(0.85)));
  EXPECT_EQ(samples[1], -samples[0]);
  EXPECT_NEAR(samples[2], 0.01, 1e-4);
}

TEST(AugmentTest, NoiseSuppressionKeepsTheAttackAndLowersTheHiss) {
  Random random(1);
  const Samples take = Mixed(Joined({Silence(3), Tone(330, 0.3)}), WhiteNoise(3.3, 0.01));
  Samples cleaned = take;
  SuppressNoise(cleaned, 16000, random);
  const auto hiss = [](const Samples& x) {
    return PeakLevel({x.begin() + 32000, x.begin() + 44000});
  };
  EXPECT_LT(hiss(cleaned), 0.7 * hiss(take));
  EXPECT_NEAR(PeakLevel(cleaned) / PeakLevel(take), 1, 0.05);
}

TEST(AugmentTest, ACodecsErrorStaysUnderTheSound) {
  Random random(1);
  const Samples note = Tone(330, 1);
  Samples coded = note;
  CodeLossily(coded, 16000, random);
  EXPECT_THAT(RelativeError(coded, note), testing::AllOf(testing::Gt(0.01), testing::Lt(0.4)));
}

}  // namespace
}  // namespace timbrel
