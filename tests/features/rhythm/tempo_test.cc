#include "features/rhythm/tempo.h"

#include <cmath>

#include "base/random.h"
#include "features/pitch/notes.h"
#include "features/tonal/key.h"
#include "models/transcription/tempo_and_key.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

// A kick and a snare in turn, with a hi-hat on every half beat.
Samples Beat(double bpm, int beats) {
  const Samples kick = Tone(60, 0.2, {.harmonics = {1}, .decay_per_s = 15});
  Samples beat = Silence(beats * 60 / bpm);
  const size_t length = beat.size();
  for (int half = 0; half < 2 * beats; ++half) {
    const Samples hit =
        half % 4 == 0 ? kick : WhiteNoise(half % 4 == 2 ? 0.1 : 0.03, half % 4 == 2 ? 0.2 : 0.03);
    beat = Mixed(Joined({Silence(half * 30 / bpm), hit}), beat);
  }
  beat.resize(length);
  return beat;
}

TEST(TempoTest, ALoopOfWholeBarsHasItsExactTempo) {
  for (const double bpm : {85.0, 92.0, 124.0, 140.0}) {
    for (const int beats : {4, 8, 16}) {
      EXPECT_EQ(FindTempo(Beat(bpm, beats), true, TempoWeights())->bpm, bpm) << beats;
    }
  }
}

TEST(TempoTest, ALengthThatIsNotWholeBarsDoesNotMislead) {
  for (const double bpm : {92.0, 108.0, 133.0}) {
    Samples clip = Beat(bpm, 24);
    clip.resize(size_t{8} * kDefaultSampleRateHz);
    const Tempo tempo = *FindTempo(clip, true, TempoWeights());
    EXPECT_NEAR(tempo.bpm, bpm, 0.01 * bpm);
    EXPECT_GT(tempo.confidence, 0.5);
  }
}

TEST(TempoTest, FreeNotesSeldomHaveAPulseAndNoiseHasNone) {
  Random random(1, 0);
  int with_pulse = 0;
  for (int phrase = 0; phrase < 20; ++phrase) {
    std::vector<Samples> notes(12);
    for (Samples& note : notes)
      note = Tone(random.Uniform(200, 600), random.Uniform(0.2, 1.2), {.decay_per_s = 4});
    with_pulse +=
        FindTempo(Joined(notes), true, TempoWeights())->pulse_chance < kLeastPulseChance ? 0 : 1;
  }
  EXPECT_LE(with_pulse, 3);
  EXPECT_LT(FindTempo(WhiteNoise(5.3, 0.1), true, TempoWeights())->pulse_chance, kLeastPulseChance);
  EXPECT_FALSE(FindTempo(Silence(4), true, TempoWeights()));
}

TEST(TempoTest, ARiffInDottedEighthsDoesNotSlowTheBeat) {
  for (const double bpm : {112.0, 126.0}) {
    Samples clip = Joined({Beat(bpm, 16), Silence(0.3)});
    for (int note = 0; note < 21; ++note)
      clip = Mixed(Joined({Silence(note * 45 / bpm),
                           Tone(MidiToHz(55 + note % 3 * 2), 0.3, {.decay_per_s = 6})}),
                   clip);
    EXPECT_NEAR(FindTempo(clip, true, TempoWeights())->bpm, bpm, 0.02 * bpm);
  }
}

// One note a beat, and then silence.
Samples Sung(const std::vector<int>& keys, double bpm) {
  std::vector<Samples> notes = {Silence(0.3)};
  for (const int key : keys)
    notes.insert(notes.end(),
                 {Tone(MidiToHz(key), 54 / bpm, {.decay_per_s = 3}), Silence(6 / bpm)});
  notes.push_back(Silence(0.4));
  return Joined(notes);
}

TEST(TempoTest, AScaleAtOneNoteABeatIsNotTwiceAsFast) {
  for (const double bpm : {63.0, 72.0, 88.0}) {
    const Samples scale = Sung({60, 62, 64, 65, 67, 69, 71, 72, 71, 69, 67, 65, 64, 62, 60}, bpm);
    EXPECT_NEAR(FindTempo(scale, true, TempoWeights())->bpm, bpm, 0.02 * bpm);
  }
}

TEST(KeyTest, ASongThatOpensOnTheThirdOrTheFifthIsInTheKeyOfItsClose) {
  for (const std::vector<int>& song : {std::vector{66, 64, 62, 64, 66, 66, 66, 64, 64, 66, 64, 62},
                                       {69, 66, 66, 67, 64, 64, 62, 66, 69, 69, 62}})
    EXPECT_EQ(FindKey(Sung(song, 110), 440, KeyWeights())->key.Name(), "D");
}

TEST(KeyTest, ACadenceHasItsKeyInEveryTranspositionAndABeatHasNone) {
  for (int tonic = 0; tonic < 12; ++tonic) {
    for (const bool minor : {false, true}) {
      std::vector<Samples> chords;
      for (const int root : {0, 5, 7, 0}) {
        Samples chord;
        for (const int step : {0, minor && root != 7 ? 3 : 4, 7})
          chord = Mixed(Tone(MidiToHz(48.2 + tonic + root + step), 0.6, {.level = 0.1}), chord);
        chords.push_back(chord);
      }
      const Key key = FindKey(Joined(chords), 440, KeyWeights())->key;
      EXPECT_EQ(key, (Key{tonic, minor})) << key.Name();
      EXPECT_EQ(ParseKey(key.Name()), key);
    }
  }
  EXPECT_FALSE(FindKey(Beat(120, 8), 440, KeyWeights())->clearly_pitched);
  EXPECT_EQ(ParseKey("F#m")->Sharps(), 3);
  EXPECT_EQ(ParseKey("Eb")->Sharps(), -3);
}

}  // namespace
}  // namespace timbrel
