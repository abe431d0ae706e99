#include "audio/resampler.h"
#include "models/answers/uncertainty.h"
#include "models/decision/classify.h"
#include "models/transcription/chord_finder.h"
#include "models/transcription/melody.h"
#include "models/transcription/transcription.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

// The example of that MIDI number, played on each key in turn and left to ring.
Samples Played(const std::string& example, int midi, const std::vector<int>& keys, double step_s,
               double tuning = 0) {
  Samples sound;
  for (double start_s = 0; const int key : keys) {
    const double rate_hz = kDefaultSampleRateHz * std::exp2((key + tuning - midi) / 12);
    const Samples note =
        Scaled(*Resample(ExampleClip(example), rate_hz, kDefaultSampleRateHz), 0.3F);
    sound = Mixed(Joined({Silence(start_s), note}), sound);
    start_s += step_s;
  }
  return sound;
}

Samples OnPiano(const std::vector<int>& keys, double step_s = 0) {
  return Played("piano-c4.flac", 60, keys, step_s);
}

v1::ClassifyResponse HearWhole(const Samples& samples, const ClassifyOptions& options = {}) {
  return ClassifyWholeClip(**DefaultModel(), {.samples = samples}, options).value();
}

TEST(PolyphonyTest, AChordHasItsNameItsNotesAndItsInstrument) {
  const v1::ClassifyResponse answer = HearWhole(OnPiano({57, 60, 64}));
  EXPECT_EQ(answer.content(), "chord");
  EXPECT_EQ(answer.chord().name(), "Am");
  EXPECT_THAT(answer.chord().notes(), ElementsAre("A3", "C4", "E4"));
  EXPECT_THAT(answer.chord().midi(), ElementsAre(57, 60, 64));
  EXPECT_GT(answer.chord().confidence(), 0.7);
  EXPECT_FALSE(answer.has_note());
  EXPECT_EQ(answer.family().label(), "piano");
  EXPECT_THAT(answer.warnings(), IsEmpty());
}

TEST(PolyphonyTest, AChordMayBeStrummedEitherWayRolledOrOutOfTune) {
  const auto name = [](const std::vector<int>& keys, double step_s, double tuning = 0) {
    const v1::ClassifyResponse answer =
        HearWhole(Played("guitar-e3.flac", 52, keys, step_s, tuning));
    return answer.content() + " " + answer.chord().name();
  };
  EXPECT_EQ(name({48, 52, 55, 60, 64}, 0.02), "chord C");
  EXPECT_EQ(name({64, 60, 55, 52, 48}, 0.02), "chord C");
  EXPECT_EQ(name({45, 52, 57, 60, 64}, 0.12), "chord Am");
  EXPECT_EQ(name({47, 51, 57, 59, 66}, 0.02, -0.35), "chord B7");
}

TEST(PolyphonyTest, TheReferencePitchMovesTheName) {
  EXPECT_EQ(HearWhole(OnPiano({59, 63, 66}), {.a4_hz = 415}).chord().name(), "C");
}

TEST(PolyphonyTest, ASingleNoteIsNoChord) {
  for (const char* name : {"piano-c4.flac", "guitar-e3.flac", "cello-d3.flac", "bass-a1.flac"}) {
    EXPECT_LT(FindChord(ExampleClip(name), 0, 440).value_or(NamedChord{}).confidence, kSureOfChord)
        << name;
    EXPECT_FALSE(HearWhole(ExampleClip(name)).has_chord()) << name;
    EXPECT_THAT(*FindNotes(ExampleClip(name), {.texture = Texture::kPolyphonic}), SizeIs(1))
        << name;
  }
  EXPECT_FALSE(FindChord({}, 0, 440).has_value());
  EXPECT_THAT(*FindNotes(Silence(1), {.texture = Texture::kPolyphonic}), IsEmpty());
}

TEST(PolyphonyTest, NotesOverlapAndEachHasItsOwnLevel) {
  const Samples clip = Mixed(Joined({Silence(0.5), Scaled(OnPiano({65}), 0.4F)}), OnPiano({56}));
  const v1::TranscribeResponse piece =
      TranscribeMelody(**DefaultModel(), clip, {}, {.polyphonic = true}).value();
  ASSERT_THAT(piece.notes(), SizeIs(2));
  EXPECT_EQ(piece.notes(0).note().name(), "G#3");
  EXPECT_EQ(piece.notes(1).note().name(), "F4");
  EXPECT_NEAR(piece.notes(1).start_s() - piece.notes(0).start_s(), 0.5, 0.03);
  EXPECT_GT(piece.notes(0).end_s(), piece.notes(1).start_s() + 0.2);
  EXPECT_NEAR(piece.notes(0).level_db() - piece.notes(1).level_db(), 8, 2);
}

TEST(PolyphonyTest, AChordThatIsStruckAgainGivesItsNotesAgain) {
  Samples chord = OnPiano({55, 59, 62});
  chord.resize(kDefaultSampleRateHz / 2);
  const std::vector<MelodyNote> notes =
      *FindNotes(Joined({chord, chord, chord}), {.texture = Texture::kPolyphonic});
  std::vector<int64_t> keys;
  for (const MelodyNote& note : notes) keys.push_back(std::lround(note.midi));
  for (const int key : {55, 59, 62}) EXPECT_EQ(std::ranges::count(keys, key), 3) << key;
  // This piano's strong second harmonic may pass for the octave.
  EXPECT_THAT(keys, Each(testing::AnyOf(55, 59, 62, 55 + 12)));
}

TEST(PolyphonyTest, RefusesBendsAndCanBeCancelled) {
  EXPECT_THAT(TranscribeMelody(**DefaultModel(), Silence(1), {},
                               {.include_bends = true, .polyphonic = true}),
              FailsWith("not both"));
  EXPECT_THAT(FindNotes(Silence(2), {.texture = Texture::kPolyphonic,
                                     .interrupt = [] { return absl::CancelledError("enough"); }}),
              FailsWith("enough"));
}

}  // namespace
}  // namespace timbrel
