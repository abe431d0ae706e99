#include "tests/support/uploads.h"

#include <numbers>

#include "absl/strings/str_cat.h"
#include "audio/resampler.h"
#include "audio/synthesizer.h"
#include "features/pitch/notes.h"
#include "models/answers/uncertainty.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

struct PlayedNote {
  std::string name;
  Samples samples;
  v1::ClassifyResponse clean;
};

// Sixteen instruments, each on a note of its usual range.
const std::vector<PlayedNote>& PlayedNotes() {
  static const auto* const kNotes = [] {
    auto* notes = new std::vector<PlayedNote>;
    const auto synthesizer = Synthesizer::Create("/usr/share/sounds/sf2/TimGM6mb.sf2").value();
    for (const auto& [program, key] : std::vector<std::pair<int, int>>{{0, 59},
                                                                       {0, 40},
                                                                       {6, 64},
                                                                       {11, 72},
                                                                       {12, 67},
                                                                       {21, 62},
                                                                       {24, 56},
                                                                       {27, 50},
                                                                       {33, 36},
                                                                       {40, 76},
                                                                       {42, 48},
                                                                       {56, 70},
                                                                       {57, 53},
                                                                       {65, 58},
                                                                       {71, 65},
                                                                       {73, 81}}) {
      Synthesizer::Note note{.program = program, .key = key};
      note.velocity = 90;
      note.hold_s = 1.6;
      note.onset_s = 0;
      note.length_s = 2;
      const Samples samples = synthesizer->Render(note).value();
      notes->push_back(
          {NoteName(key), Scaled(samples, static_cast<float>(0.1 / PeakLevel(samples)))});
      notes->back().clean = Hear(notes->back().samples);
    }
    return notes;
  }();
  return *kNotes;
}

double LevelAt(double db) { return 0.1 * std::pow(10, db / 20); }

// Every note must keep its name and be found where it is. Gives the share that keep their family.
template <typename Change>
double ShareKeepingFamily(double lead_s, const Change& change) {
  double kept = 0;
  for (const PlayedNote& note : PlayedNotes()) {
    const v1::ClassifyResponse heard = Hear(change(note.samples));
    EXPECT_EQ(heard.note().name(), note.name);
    EXPECT_NEAR(heard.sound().start_s(), lead_s + note.clean.sound().start_s(), 0.04) << note.name;
    kept += heard.family().label() == note.clean.family().label() ? 1 : 0;
  }
  return kept / static_cast<double>(PlayedNotes().size());
}

TEST(UploadsTest, AShortSoundBeforeOrAfterIsNotTheNote) {
  uint64_t seed = 0;
  for (const auto& [db, gap_s] : {std::pair(-20, 0.05), std::pair(3, 0.15), std::pair(12, 0.8)}) {
    const double level = LevelAt(db);
    for (const Samples& sound :
         {Click(level), Bump(level, ++seed), Cough(level, ++seed), Beep(level, 1500 + 60 * db)}) {
      SCOPED_TRACE(absl::StrCat(db, " dB, ", sound.size(), " samples"));
      const Samples lead = Joined({sound, Silence(gap_s)});
      EXPECT_GE(ShareKeepingFamily(static_cast<double>(lead.size()) / kDefaultSampleRateHz,
                                   [&](const Samples& note) {
                                     return Joined({lead, note});
                                   }),
                0.9);
      if (db > 10) {
        EXPECT_GE(ShareKeepingFamily(0,
                                     [&](const Samples& note) {
                                       return Joined({note, Silence(0.3), sound});
                                     }),
                  0.9);
      }
    }
  }
}

TEST(UploadsTest, SteadyNoiseIsNotTheOnset) {
  for (const double lead_s : {0.4, 2.5}) {
    const double seconds = lead_s + 2.5;
    for (const Samples& noise : {RoomTone(seconds, LevelAt(-22)),
                                 RoomTone(seconds, LevelAt(-40), 2), Rumble(seconds, LevelAt(-10)),
                                 Hum(seconds, LevelAt(-25)), WhiteNoise(seconds, LevelAt(-28))}) {
      SCOPED_TRACE(absl::StrCat(lead_s, " s of noise at ", PeakLevel(noise)));
      EXPECT_GE(ShareKeepingFamily(lead_s,
                                   [&](const Samples& note) {
                                     return Mixed(noise, Joined({Silence(lead_s), note}));
                                   }),
                0.85);
    }
  }
}

TEST(UploadsTest, ATelephonesBandKeepsMostFamilies) {
  EXPECT_GE(ShareKeepingFamily(0,
                               [](const Samples& note) {
                                 Samples narrow =
                                     *Resample(*Resample(note, kDefaultSampleRateHz, 7000), 7000,
                                               kDefaultSampleRateHz);
                                 for (int pole = 0; pole < 2; ++pole) {
                                   float low = 0;
                                   for (float& sample : narrow)
                                     sample -= low += 0.1F * (sample - low);
                                 }
                                 return narrow;
                               }),
            0.8);
}

TEST(UploadsTest, NothingUnderTheNoteCounts) {
  const Samples flute = ExampleClip("flute-a5.flac");
  Samples drone = Mixed(Rumble(1.5, PeakLevel(flute) / 2),
                        Tone(300, 1.5, {.harmonics = {1}, .level = PeakLevel(flute) / 20}));
  for (size_t i = 0; i < 1600; ++i) {
    drone[i] *= static_cast<float>(i) / 1600;
    drone[drone.size() - 1 - i] *= static_cast<float>(i) / 1600;
  }
  const v1::ClassifyResponse heard = Hear(Mixed(flute, drone));
  EXPECT_EQ(heard.family().label(), "pipe");
  EXPECT_NEAR(heard.family().confidence(), Hear(flute).family().confidence(), 0.02);
}

TEST(UploadsTest, TheNoteIsFoundAnywhereInALongClip) {
  const Samples clip =
      Mixed(RoomTone(60, 0.003), Joined({Silence(5), Cough(0.3), Silence(20), Bump(0.4),
                                         Silence(24.4), PlayedNotes()[11].samples}));
  const v1::ClassifyResponse heard = Hear(clip);
  EXPECT_EQ(heard.note().name(), "A#4");
  EXPECT_NEAR(heard.sound().start_s(), 50, 0.03);
  EXPECT_NEAR(heard.sound().end_s(), 51.75, 0.1);
  EXPECT_THAT(heard.warnings(), IsEmpty());
}

TEST(UploadsTest, AHitOrANoiseOverFaintHumHasNoNote) {
  for (const double mains_hz : {50, 60}) {
    for (const double db : {-50, -35, -25}) {
      const Samples snare = ExampleClip("snare.flac");
      for (const Samples& sound : {Scaled(snare, static_cast<float>(0.1 / PeakLevel(snare))),
                                   Cough(0.1), WhiteNoise(1, 0.1)}) {
        const v1::ClassifyResponse heard =
            Hear(Mixed(Hum(4, LevelAt(db), mains_hz), Joined({Silence(1.5), sound})));
        EXPECT_FALSE(heard.has_note()) << db << " " << sound.size();
        EXPECT_NEAR(heard.sound().start_s(), 1.55, 0.07);
      }
    }
  }
}

TEST(UploadsTest, ABassWhosePitchDropsHasTheNoteItSettlesOn) {
  for (const int note : {26, 29, 33, 36, 41}) {
    for (const auto& [octaves, drop_s] : {std::pair(0.5, 0.06), std::pair(1.5, 0.03)}) {
      Samples bass = Silence(2);
      double phase = 0;
      for (size_t i = 0; i < bass.size(); ++i) {
        const double t = static_cast<double>(i) / kDefaultSampleRateHz;
        bass[i] = static_cast<float>(0.5 * std::tanh(2 * std::exp(-1.5 * t) * std::sin(phase)));
        phase += 2 * std::numbers::pi * MidiToHz(note) *
                 std::exp2(octaves * std::exp(-t / drop_s)) / kDefaultSampleRateHz;
      }
      const v1::ClassifyResponse heard = Hear(bass);
      EXPECT_EQ(heard.note().name(), NoteName(note)) << octaves;
      EXPECT_THAT(heard.warnings(), IsEmpty()) << note;
    }
  }
}

TEST(UploadsTest, TheLowestNotesHaveTheirNames) {
  const auto synthesizer = Synthesizer::Create("/usr/share/sounds/sf2/TimGM6mb.sf2").value();
  ToneShape square{.harmonics = std::vector<double>(41)};
  for (size_t h = 0; h < square.harmonics.size(); h += 2)
    square.harmonics[h] = 1.0 / static_cast<double>(h + 1);
  for (int key = kLowestNote; key < kLowestNote + 8; ++key) {
    EXPECT_EQ(Hear(Tone(MidiToHz(key), 0.8, square)).note().name(), NoteName(key));
    EXPECT_EQ(Hear(synthesizer->Render({.program = 0, .key = key}).value()).note().name(),
              NoteName(key));
  }
}

TEST(UploadsTest, AToneOutOfRangeIsUncertainAndHasNoNote) {
  for (const double hz : {12.0, 20.0, 24.0, 4700.0, 6000.0, 7500.0}) {
    for (const ToneShape& shape :
         {ToneShape{.harmonics = {1}}, ToneShape{.harmonics = {1, 0, 0.33, 0, 0.2}}}) {
      const v1::ClassifyResponse heard = Hear(Tone(hz, 1, shape));
      EXPECT_FALSE(heard.has_note()) << hz;
      EXPECT_THAT(heard.family().reasons(), testing::Contains(kReasonUnfamiliar)) << hz;
      EXPECT_THAT(heard.warnings(), ElementsAre(HasSubstr("A0 to C8"))) << hz;
    }
  }
}

TEST(UploadsTest, ANotesConfidenceFallsNearTheQuarterTone) {
  const auto confidence = [](double cents) {
    return Hear(Tone(MidiToHz(60 + cents / 100), 1)).note().confidence();
  };
  EXPECT_GT(confidence(20), 0.95);
  EXPECT_LT(confidence(42), confidence(30));
  for (const double cents : {-48, 48}) EXPECT_NEAR(confidence(cents), 0.58, 0.08);
}

TEST(UploadsTest, AnUncertainAnswerSaysWhy) {
  using testing::Contains;
  const Samples piano = ExampleClip("piano-c4.flac");
  const auto raised = [&](int semitones) {
    return *Resample(piano, kDefaultSampleRateHz * std::exp2(semitones / 12.0),
                     kDefaultSampleRateHz);
  };
  const auto reasons = [](const Samples& clip) { return Hear(clip).family().reasons(); };
  EXPECT_THAT(reasons(piano), IsEmpty());
  EXPECT_THAT(reasons(Mixed(WhiteNoise(2.5, PeakLevel(piano) / 2), Joined({Silence(1), piano}))),
              Contains(kReasonNoisy));
  EXPECT_THAT(reasons(Tone(440, 0.06)), Contains(kReasonVeryShort));
  const Model& model = **DefaultModel();
  EXPECT_THAT(model.Answer(model.analyzer().Analyze(Joined({piano, raised(2)}))).family().reasons(),
              Contains(kReasonSeveralNotes));
  const Samples cello = ExampleClip("cello-d3.flac");
  EXPECT_THAT(reasons(Mixed(Mixed(cello, Transposed(cello, 4)), Transposed(cello, 7))),
              Contains(kReasonChord));
  v1::Family unsure;
  unsure.set_uncertain(true);
  AddUncertaintyReasons({.sound = {0, 1}}, {}, /*unfamiliar=*/false, unsure);
  EXPECT_THAT(unsure.reasons(), IsEmpty());
}

}  // namespace
}  // namespace timbrel
