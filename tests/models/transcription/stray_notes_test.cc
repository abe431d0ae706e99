#include <cmath>
#include <numbers>

#include "audio/resampler.h"
#include "features/pitch/notes.h"
#include "models/transcription/dropouts.h"
#include "models/transcription/melody.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

std::vector<int> KeysHeardIn(const Samples& clip) {
  std::vector<int> keys;
  const std::vector<MelodyNote> notes = FindNotes(clip, {}).value();
  for (const MelodyNote& note : notes) keys.push_back(static_cast<int>(std::lround(note.midi)));
  return keys;
}

Samples Delayed(const Samples& sound, double seconds, float gain = 1) {
  return Joined({Silence(seconds), Scaled(sound, gain)});
}

// Short notes, 0.8 s apart.
Samples Detached(const std::vector<int>& keys) {
  std::vector<Samples> parts;
  for (const int key : keys)
    parts.insert(parts.end(), {Silence(0.5), Tone(MidiToHz(key), 0.3, {.decay_per_s = 3})});
  return Joined(parts);
}

TEST(StrayNotesTest, AnEchoIsNoNoteButASoftNoteIsOne) {
  const std::vector<int> keys = {67, 64, 69, 72, 65};
  const Samples tune = Detached(keys);
  for (const double delay_s : {0.37, 0.45})
    EXPECT_EQ(KeysHeardIn(Mixed(Delayed(tune, delay_s, 0.35F), tune)), keys) << delay_s;
  EXPECT_THAT(KeysHeardIn(Joined({tune, Scaled(Detached({65, 62}), 0.25F)})),
              ElementsAre(67, 64, 69, 72, 65, 65, 62));
}

TEST(StrayNotesTest, ASoftDrumFarUnderTheTuneIsNoNote) {
  const std::vector<int> keys = {67, 64, 69, 72};
  const Samples kick = Tone(70, 0.25, {.harmonics = {1}, .decay_per_s = 12, .level = 0.1});
  Samples clip = Detached(keys);
  for (int beat = 0; beat < 4; ++beat) clip = Mixed(Delayed(kick, 0.1 + 0.8 * beat), clip);
  EXPECT_EQ(KeysHeardIn(clip), keys);
}

TEST(StrayNotesTest, ASoftSyllableIsNoNoteButASoftHeldBassIsOne) {
  const auto before_tune = [](double seconds) {
    return Joined({Silence(0.2), Scaled(Tone(110, seconds), 0.18F), Detached({64, 69})});
  };
  EXPECT_THAT(KeysHeardIn(before_tune(0.38)), ElementsAre(64, 69));
  EXPECT_THAT(KeysHeardIn(before_tune(1)), ElementsAre(45, 64, 69));
}

TEST(StrayNotesTest, AClearNoteStaysThoughItIsSofterAndFarAway) {
  EXPECT_THAT(
      KeysHeardIn(Joined({Detached({55, 57}), Scaled(Detached({79}), 0.45F), Detached({55})})),
      ElementsAre(55, 57, 79, 55));
}

TEST(StrayNotesTest, AShortNoteThatFillsItsClipIsFound) {
  for (const int key : {55, 60, 69, 89, 99}) {
    for (const double seconds : {0.14, 0.22})
      EXPECT_THAT(KeysHeardIn(Tone(MidiToHz(key + 0.25), seconds)), ElementsAre(key)) << seconds;
  }
}

TEST(StrayNotesTest, AConsonantWithAResonanceIsNoNote) {
  for (const double hz : {2500.0, 4000.0}) {
    constexpr double kRadius = 0.95;
    Samples hiss = WhiteNoise(0.09, 0.01);
    for (size_t i = 2; i < hiss.size(); ++i)
      hiss[i] += static_cast<float>(2 * kRadius * std::cos(2 * std::numbers::pi * hz / 16000) *
                                        hiss[i - 1] -
                                    kRadius * kRadius * hiss[i - 2]);
    const ToneShape sung = {.harmonics = {1, 0.8, 0.1, 0.4}, .vibrato_cents = 20};
    EXPECT_THAT(
        KeysHeardIn(Joined({Silence(0.2), hiss, Tone(220, 0.5, sung), hiss, Tone(247, 0.5, sung)})),
        ElementsAre(57, 59))
        << hz;
  }
}

TEST(StrayNotesTest, NotesThatRingOnAreReportedOnce) {
  const std::vector<int> keys = {55, 59, 62, 66, 69};
  Samples clip;
  for (double start_s = 0; const int key : keys) {
    const Samples note =
        *Resample(ExampleClip("piano-c4.flac"), 16000 * std::exp2((key - 60) / 12.0), 16000);
    clip = Mixed(Delayed(note, start_s += 0.3, 0.4F), clip);
  }
  EXPECT_EQ(KeysHeardIn(clip), keys);
}

TEST(StrayNotesTest, ASlowBendKeepsBothPitches) {
  Samples bend = Silence(1.3);
  double phase = 0;
  for (size_t i = 0; i < bend.size(); ++i) {
    const double time_s = static_cast<double>(i) / 16000;
    phase += 2 * std::numbers::pi * MidiToHz(57 + 2 * std::clamp((time_s - 0.4) / 0.3, 0.0, 1.0)) /
             16000;
    for (const int h : {1, 2, 3, 4})
      bend[i] += static_cast<float>(0.2 * std::exp(-time_s) * std::sin(h * phase) / h);
  }
  EXPECT_THAT(KeysHeardIn(Delayed(bend, 0.2)), ElementsAre(57, 59));
}

TEST(StrayNotesTest, DropoutsAndFlutterSplitNoNote) {
  for (const auto& [name, key] :
       {std::pair("trumpet-bb4.flac", 70), {"flute-a5.flac", 81}, {"cello-d3.flac", 50}}) {
    for (const int lost : {48, 160}) {
      Samples clip = ExampleClip(name);
      for (const int start : {5000, 9100, 14500}) std::fill_n(clip.begin() + start, lost, 0.0F);
      EXPECT_THAT(KeysHeardIn(clip), ElementsAre(key)) << name << " " << lost;
    }
    Samples clip = ExampleClip(name);
    for (size_t i = 0; i < clip.size(); ++i)
      clip[i] *= static_cast<float>(
          0.6 + 0.4 * std::sin(2 * std::numbers::pi * 25 * static_cast<double>(i) / 16000));
    EXPECT_THAT(KeysHeardIn(clip), ElementsAre(key)) << name;
  }
}

TEST(StrayNotesTest, ADropoutIsFilledInButARestBetweenNotesIsNot) {
  const Samples whole = Tone(200, 0.5);
  Samples clip = whole;
  std::fill_n(clip.begin() + 3003, 150, 0.0F);
  EXPECT_THAT(WithoutDropouts(clip), testing::Pointwise(testing::FloatNear(1e-3F), whole));
  for (size_t i = 0; i < 480; ++i) clip[3002 - i] *= static_cast<float>(i) / 480;
  EXPECT_EQ(WithoutDropouts(clip), clip);
}

TEST(StrayNotesTest, AMetronomeAddsNoNotesAndSplitsNone) {
  const Samples tune = Joined(
      {Silence(1.7), Tone(262, 0.9), Silence(0.1), Tone(330, 0.9), Silence(0.1), Tone(294, 0.9)});
  for (const double decay_per_s : {0, 80}) {
    Samples clip = tune;
    for (int beat = 0; beat < 9; ++beat)
      clip = Mixed(Delayed(Tone(beat % 4 == 0 ? 1760 : 880, 0.05,
                                {.harmonics = {1}, .decay_per_s = decay_per_s}),
                           0.2 + 0.5 * beat, 0.7F),
                   clip);
    EXPECT_THAT(KeysHeardIn(clip), ElementsAre(60, 64, 62)) << decay_per_s;
  }
}

TEST(StrayNotesTest, ADroneSwallowsNoNoteThatIsItsHarmonic) {
  const std::vector<int> keys = {67, 60, 72, 64, 67};
  const Samples drone = Tone(
      MidiToHz(48), 4.5, {.harmonics = {1, 0.5, 0.33, 0.25, 0.2, 0.17, 0.14, 0.12}, .level = 0.03});
  std::vector<int> heard = KeysHeardIn(Mixed(drone, Detached(keys)));
  std::erase(heard, 48);
  EXPECT_EQ(heard, keys);
}

TEST(StrayNotesTest, ANoteThatSagsAsItDiesIsOneNote) {
  Samples note = Silence(1.3);
  double phase = 0;
  for (size_t i = 0; i < note.size(); ++i) {
    const double way = std::max(0.0, (static_cast<double>(i) / 16000 - 1.05) / 0.25);
    phase += 2 * std::numbers::pi * MidiToHz(62 - 3 * way * way) / 16000;
    for (const int h : {1, 2, 3, 4})
      note[i] += static_cast<float>(0.2 * (1 - way * way) * std::sin(h * phase) / h);
  }
  EXPECT_THAT(KeysHeardIn(Joined({Silence(0.3), note, Silence(0.3)})), ElementsAre(62));
}

}  // namespace
}  // namespace timbrel
