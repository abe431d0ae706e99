#include "models/transcription/transcription.h"

#include <numbers>

#include "features/pitch/notes.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

v1::TranscribeResponse Transcribed(const Samples& clip) {
  return TranscribeClip(**DefaultModel(), clip, {}).value();
}

// One unbroken tone, whose pitch alone changes.
Samples Slurred(const std::vector<double>& notes, double note_s) {
  Samples samples;
  double phase = 0;
  for (const double midi : notes) {
    for (int i = 0; i < note_s * kDefaultSampleRateHz; ++i) {
      phase += 2 * std::numbers::pi * MidiToHz(midi) / kDefaultSampleRateHz;
      samples.push_back(static_cast<float>(0.2 * std::sin(phase) + 0.1 * std::sin(2 * phase) +
                                           0.05 * std::sin(3 * phase)));
    }
  }
  return samples;
}

void ExpectNotes(const v1::TranscribeResponse& phrase,
                 const std::vector<std::pair<double, const char*>>& expected) {
  ASSERT_EQ(phrase.notes_size(), expected.size()) << phrase.DebugString();
  for (int i = 0; i < phrase.notes_size(); ++i) {
    EXPECT_NEAR(phrase.notes(i).start_s(), expected[i].first, 0.05) << i;
    EXPECT_EQ(phrase.notes(i).note().name(), expected[i].second) << i;
  }
}

TEST(TranscriptionTest, RepeatedNotesStayApart) {
  Samples piano = ExampleClip("piano-c4.flac");
  piano = Samples(piano.begin() + 800, piano.begin() + 800 + 6400);
  // A damper takes a moment, and makes no click.
  for (size_t i = 0; i < 320; ++i) piano[piano.size() - 1 - i] *= static_cast<float>(i) / 320;
  const v1::TranscribeResponse phrase =
      Transcribed(Joined({Silence(0.5), piano, piano, piano, Silence(0.5)}));
  ExpectNotes(phrase, {{0.5, "C4"}, {0.9, "C4"}, {1.3, "C4"}});
  EXPECT_NEAR(phrase.notes(2).end_s(), 1.7, 0.05);
  EXPECT_EQ(phrase.family().label(), "piano");
}

TEST(TranscriptionTest, AnOnsetIsAsExactOnOddFramesAsOnEvenOnes) {
  const auto delay_s = [](double lead_s) {
    const Samples clip = Joined({Silence(lead_s), ExampleClip("marimba-g4.flac")});
    return Transcribed(clip).notes().at(0).start_s() - lead_s;
  };
  EXPECT_NEAR(delay_s(0.51), delay_s(0.5), 0.005);
}

// Whole cycles in each 0.4 s, so that nothing but the pitch changes.
TEST(TranscriptionTest, ASlurIsSeveralNotes) {
  ExpectNotes(Transcribed(Joined({Tone(440, 0.4), Tone(465, 0.4), Tone(660, 0.4), Tone(440, 0.4)})),
              {{0, "A4"}, {0.4, "A#4"}, {0.8, "E5"}, {1.2, "A4"}});
}

TEST(TranscriptionTest, VibratoIsOneNote) {
  for (const double depth : {30.0, 70.0, 80.0}) {
    const v1::TranscribeResponse phrase = Transcribed(Tone(330, 3, {.vibrato_cents = depth}));
    ExpectNotes(phrase, {{0, "E4"}});
    EXPECT_NEAR(phrase.notes(0).note().cents(), 2, 8);
    EXPECT_NEAR(phrase.notes(0).level_db(), -15.3, 1);
  }
}

TEST(TranscriptionTest, ATrillAndAFastRunKeepTheirNotes) {
  for (const std::vector<double>& steps :
       {std::vector<double>{69, 70, 69, 70, 69, 70, 69, 70}, {62, 64, 66, 67, 69, 71, 73, 74}}) {
    const v1::TranscribeResponse phrase =
        Transcribed(Joined({Silence(0.2), Slurred(steps, 0.09), Silence(0.2)}));
    ASSERT_EQ(phrase.notes_size(), steps.size()) << phrase.DebugString();
    for (int i = 0; i < phrase.notes_size(); ++i) {
      EXPECT_EQ(phrase.notes(i).note().midi(), steps[i]);
      EXPECT_NEAR(phrase.notes(i).start_s(), 0.2 + 0.09 * i, 0.03);
    }
  }
}

TEST(TranscriptionTest, EachExampleIsOneNoteAndRepeatsFourTimesASecond) {
  for (const auto& [name, note] : {std::pair("bass-a1", "A1"),
                                   {"cello-d3", "D3"},
                                   {"flute-a5", "A5"},
                                   {"guitar-e3", "E3"},
                                   {"marimba-g4", "G4"},
                                   {"trumpet-bb4", "A#4"}}) {
    SCOPED_TRACE(name);
    const Samples clip = ExampleClip(std::string(name) + ".flac");
    ExpectNotes(Transcribed(clip), {{0.05, note}});
    const Samples part(clip.begin() + 800, clip.begin() + 800 + 4000);
    ExpectNotes(Transcribed(Joined({part, part, part})), {{0, note}, {0.25, note}, {0.5, note}});
  }
}

TEST(TranscriptionTest, MainsHumIsNoNoteButAQuietBassIs) {
  for (const double mains_hz : {50, 60}) {
    for (const double level : {0.004, 0.001}) {
      const Samples hum = Tone(mains_hz, 4, {.level = level});
      EXPECT_THAT(Transcribed(hum).notes(), IsEmpty()) << mains_hz << " " << level;
      ExpectNotes(Transcribed(Mixed(
                      hum, Joined({Silence(1), Tone(262, 0.5), Silence(0.7), Tone(330, 0.5)}))),
                  {{1, "C4"}, {2.2, "E4"}});
    }
  }
  ExpectNotes(Transcribed(Joined({Silence(0.5), Scaled(ExampleClip("bass-a1.flac"), 0.03F)})),
              {{0.55, "A1"}});
}

TEST(TranscriptionTest, TheGateAndTheRangeLeaveNotesOut) {
  const Samples clip = Joined({Tone(220, 0.5), Tone(330, 0.5, {.level = 0.02}), Tone(880, 0.5)});
  const Model& model = **DefaultModel();
  ExpectNotes(*TranscribeMelody(model, clip, {}, {.gate_db = -25}), {{0, "A3"}, {1, "A5"}});
  ExpectNotes(*TranscribeMelody(model, clip, {.lowest_note = 50, .highest_note = 65}, {}),
              {{0, "A3"}, {0.5, "E4"}});
  EXPECT_THAT(TranscribeMelody(model, clip, {}, {.gate_db = 3}), FailsWith("-120 to 0"));
}

TEST(TranscriptionTest, MeasuresTheRecordingsA4AndItsBends) {
  EXPECT_NEAR(
      Transcribed(Joined({Tone(446, 0.5), Tone(446 * 1.4983, 0.5), Tone(223, 0.5)})).a4_hz(), 446,
      0.3);
  const v1::TranscribeResponse phrase = *TranscribeMelody(
      **DefaultModel(), Tone(440, 2, {.vibrato_cents = 50}), {}, {.include_bends = true});
  ASSERT_THAT(phrase.notes(), SizeIs(1));
  const auto& bends = phrase.notes(0).bend_cents();
  EXPECT_NEAR(bends.size(), 200, 5);
  for (int i = 5; i < 195; ++i)
    EXPECT_NEAR(bends[i],
                50 * std::sin(2 * std::numbers::pi * 5.5 * (phrase.notes(0).start_s() + 0.01 * i)),
                10)
        << i;
}

TEST(TranscriptionTest, ALongRecordingHasTheSameNotesOnAnyThreadsAndNoSeams) {
  std::vector<Samples> parts;
  for (int i = 0; i < 12; ++i)
    parts.push_back(Tone(MidiToHz(55 + 5 * i % 17), 2.9, {.vibrato_cents = 15}));
  const Samples clip = Joined(parts);
  for (const bool polyphonic : {false, true}) {
    const auto on = [&](int threads) {
      return *TranscribeMelody(**DefaultModel(), clip, {},
                               {.polyphonic = polyphonic, .threads = threads});
    };
    const v1::TranscribeResponse phrase = on(1);
    ASSERT_THAT(phrase.notes(), SizeIs(12));
    for (const v1::TranscribedNote& note : phrase.notes())
      EXPECT_NEAR(note.end_s() - note.start_s(), 2.9, 0.1);
    EXPECT_EQ(on(3).SerializeAsString(), phrase.SerializeAsString());
  }
}

TEST(TranscriptionTest, SilenceAndNoiseHaveNoNotes) {
  for (const Samples& clip : {Silence(1), WhiteNoise(3, 0.1), Samples(7, 1)})
    EXPECT_EQ(Transcribed(clip).ByteSizeLong(), 0);
}

}  // namespace
}  // namespace timbrel
