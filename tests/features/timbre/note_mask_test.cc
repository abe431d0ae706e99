#include "features/timbre/note_mask.h"

#include "features/math/vector_math.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

struct Unmixed {
  std::vector<Samples> notes;
  MixSpectrum spectrum;
};

Unmixed Unmix(const Samples& clip, const std::vector<SoundingNote>& notes, double longest_s = 2) {
  std::vector<Samples> taken(notes.size());
  MixSpectrum spectrum =
      *MaskNotes(clip, notes, longest_s, [&](size_t n, std::span<float> samples) {
        taken[n].assign(samples.begin(), samples.end());
        return absl::OkStatus();
      });
  return {taken, spectrum};
}

TEST(NoteMaskTest, ANoteThatSoundsAloneStaysAsItIs) {
  const Samples tone = Tone(220, 1);
  const Unmixed unmixed = Unmix(Joined({Silence(0.5), tone, Silence(0.5)}), {{0.5, 1.5, 220}});
  EXPECT_NEAR(unmixed.notes[0].size(), tone.size(), 1);
  EXPECT_LT(RelativeError(unmixed.notes[0], tone), 0.01);
}

TEST(NoteMaskTest, TwoNotesComeApart) {
  const Samples low = Tone(196, 1);
  const Samples high = Tone(349.2, 1, {.harmonics = {1, 0, 0.5, 0, 0.3}, .level = 0.1});
  const Unmixed unmixed = Unmix(Mixed(low, high), {{0, 1, 196}, {0, 1, 349.2}});
  EXPECT_LT(RelativeError(unmixed.notes[0], low), 0.1);
  EXPECT_LT(RelativeError(unmixed.notes[1], high), 0.15);
}

TEST(NoteMaskTest, ALongNoteIsCutAndOnePastTheClipsEndIsStillGiven) {
  const Unmixed unmixed = Unmix(Tone(220, 2), {{0, 2, 220}, {3, 3.5, 440}}, 1);
  EXPECT_NEAR(unmixed.notes[0].size(), Silence(1).size(), 1);
  EXPECT_NEAR(unmixed.notes[1].size(), Silence(0.5).size(), 1);
}

TEST(NoteMaskTest, NoiseIsUnexplainedAndANoteIsNot) {
  const auto unexplained = [](const Samples& clip) {
    const MixSpectrum spectrum = Unmix(clip, {{0, 1, 440}}).spectrum;
    return SumOf(spectrum.unexplained.values()) / SumOf(spectrum.power.values());
  };
  EXPECT_LT(unexplained(Tone(440, 1)), 0.01);
  EXPECT_GT(unexplained(WhiteNoise(1, 0.1)), 0.2);
}

}  // namespace
}  // namespace timbrel
