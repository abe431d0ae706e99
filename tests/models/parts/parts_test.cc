#include "models/parts/parts.h"

#include "models/answers/uncertainty.h"
#include "models/transcription/melody.h"
#include "models/transcription/transcription.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"
#include "tests/support/uploads.h"

namespace timbrel {
namespace {

Samples Repeated(const Samples& samples, int times) { return Joined(std::vector(times, samples)); }

// Each of these lasts 8 s.
Samples TuneOn(const std::string& example, int shift = 0) {
  std::vector<int> steps = {-2, 0, 2, 3, 2, 0, -2, -4, -5, -4, -2, 0};
  for (int& step : steps) step += shift;
  return Repeated(InARow(example, steps), 2);
}

Samples PianoChords() {
  std::vector<Samples> bars;
  for (const auto& steps : {std::vector{-5, 0, 4}, {-3, 0, 5}, {-5, -1, 2}, {-5, 0, 4}}) {
    Samples& bar = bars.emplace_back();
    for (const int step : steps) bar = Mixed(bar, Transposed(ExampleClip("piano-c4.flac"), step));
    bar.resize(kDefaultSampleRateHz);
    for (size_t i = 0; i < 800; ++i) bar[bar.size() - 1 - i] *= static_cast<float>(i) / 800;
  }
  return Repeated(Joined(bars), 2);
}

// All at one peak level.
Samples Together(const std::vector<Samples>& players) {
  Samples mix;
  for (const Samples& player : players)
    mix = Mixed(mix, Scaled(player, static_cast<float>(0.1 / PeakLevel(player))));
  return mix;
}

Samples FluteAndPiano(float gain_of_piano = 0.4F) {
  return Mixed(Together({TuneOn("flute-a5.flac")}),
               Scaled(Together({PianoChords()}), gain_of_piano));
}

template <typename Answer>
std::vector<std::string> InstrumentsOfParts(const Answer& answer) {
  std::vector<std::string> names;
  for (const v1::Part& part : answer.parts()) names.push_back(part.instrument().label());
  return names;
}

TEST(PartsTest, ASoloistWithAPianoIsAMixOfTwoParts) {
  const v1::ClassifyResponse answer = Hear(FluteAndPiano());
  EXPECT_EQ(answer.content(), "mix");
  EXPECT_FALSE(answer.has_note());
  EXPECT_EQ(answer.key().name(), "C");
  EXPECT_TRUE(answer.has_tempo());
  ASSERT_THAT(InstrumentsOfParts(answer), ElementsAre("flute", "piano"));
  EXPECT_EQ(answer.family().SerializeAsString(), answer.parts(0).family().SerializeAsString());
  EXPECT_EQ(answer.instrument().label(), "flute");
  for (const v1::Part& part : answer.parts()) {
    ASSERT_THAT(part.stretches(), SizeIs(1));
    EXPECT_NEAR(part.stretches(0).end_s() - part.stretches(0).start_s(), 8, 0.5);
  }
}

TEST(PartsTest, TheLouderPlayerComesFirst) {
  EXPECT_THAT(InstrumentsOfParts(Hear(FluteAndPiano(1.2F))), ElementsAre("piano", "flute"));
}

TEST(PartsTest, TwoLinesAreAMix) {
  const Samples cello = Repeated(InARow("cello-d3.flac", {0, 2, 5, 3, 0, -2}), 4);
  const v1::ClassifyResponse answer = Hear(Together({TuneOn("trumpet-bb4.flac"), cello}));
  EXPECT_EQ(answer.content(), "mix");
  EXPECT_THAT(InstrumentsOfParts(answer), testing::UnorderedElementsAre("trumpet", "cello"));
}

TEST(PartsTest, PlayersWhoHoldANoteEachAreAMix) {
  const v1::ClassifyResponse answer =
      Hear(Together({ExampleClip("cello-d3.flac"), ExampleClip("trumpet-bb4.flac"),
                     ExampleClip("bass-a1.flac"), Transposed(ExampleClip("piano-c4.flac"), 5)}));
  EXPECT_EQ(answer.content(), "mix");
  EXPECT_FALSE(answer.has_note());
}

TEST(PartsTest, ABandIsAMixWithoutANote) {
  const Samples bass = Repeated(InARow("bass-a1.flac", {3, 3, 3, 8, 8, 8, 10, 10, 10, 3, 3, 3}), 2);
  const Samples drums = Repeated(InARow("snare.flac", {-12, 0, 0}), 8);
  const Samples tune =
      Repeated(InARow("trumpet-bb4.flac", {2, 1, -1, -1, 1, 2, 4, 1, -3, -3, -1, 2}), 2);
  const v1::ClassifyResponse answer = Hear(Together({bass, drums, PianoChords(), tune}));
  EXPECT_EQ(answer.content(), "mix");
  EXPECT_FALSE(answer.has_note());
  for (const v1::Part& part : answer.parts()) EXPECT_NE(part.family().label(), "percussive");
}

TEST(PartsTest, ASoloIsNoMixAndHasNoParts) {
  const Samples flute = TuneOn("flute-a5.flac");
  for (const Samples& solo :
       {PianoChords(), Together({PianoChords(), TuneOn("piano-c4.flac", 9)}), flute,
        TuneOn("cello-d3.flac", 4), Mixed(flute, Joined({Silence(0.12), Scaled(flute, 0.3F)}))}) {
    const v1::ClassifyResponse answer = Hear(solo);
    EXPECT_EQ(answer.content(), "phrase");
    EXPECT_THAT(answer.parts(), IsEmpty());
    const auto notes = *TranscribeMelody(**DefaultModel(), solo, {}, {.polyphonic = true});
    EXPECT_THAT(notes.parts(), IsEmpty());
    EXPECT_FALSE(notes.notes(0).has_part());
  }
}

TEST(PartsTest, PlayersWhoTakeTurnsInALongClipArePartsOfAPhrase) {
  const v1::ClassifyResponse answer =
      Hear(Joined({Repeated(Together({TuneOn("trumpet-bb4.flac")}), 3),
                   Repeated(Together({TuneOn("flute-a5.flac")}), 22)}));
  EXPECT_EQ(answer.content(), "phrase");
  ASSERT_THAT(InstrumentsOfParts(answer), ElementsAre("flute", "trumpet"));
  EXPECT_NEAR(answer.parts(1).stretches().rbegin()->end_s(), 24, 8);
  EXPECT_NEAR(answer.parts(0).stretches(0).start_s(), 24, 8);
  EXPECT_NEAR(answer.parts(0).stretches().rbegin()->end_s(), 200, 2);
}

TEST(PartsTest, EachNoteHasItsPartAndThatPartsInstrument) {
  const auto phrase =
      *TranscribeMelody(**DefaultModel(), FluteAndPiano(), {}, {.polyphonic = true});
  ASSERT_THAT(InstrumentsOfParts(phrase), ElementsAre("flute", "piano"));
  EXPECT_EQ(phrase.parts(0).midi_program(), 73);
  int right = 0;
  for (const v1::TranscribedNote& note : phrase.notes()) {
    ASSERT_TRUE(note.has_part());
    EXPECT_EQ(note.instrument().label(), phrase.parts(note.part()).instrument().label());
    EXPECT_EQ(note.family().confidence(), phrase.parts(note.part()).family().confidence());
    right += (note.note().midi() > 72) == (note.part() == 0) ? 1 : 0;
  }
  EXPECT_GE(phrase.notes_size(), 44);
  EXPECT_GE(right, 0.9 * phrase.notes_size());
}

TEST(PartsTest, ExpectedInstrumentsNarrowThePartsButAreNotBelievedBlindly) {
  const auto expecting = [](const std::vector<std::string>& names) {
    v1::ClassifyRequest request;
    request.mutable_instruments()->Assign(names.begin(), names.end());
    return Hear(FluteAndPiano(), *(*DefaultModel())->Interpret(request));
  };
  EXPECT_THAT(InstrumentsOfParts(expecting({"recorder", "piano", "tuba"})),
              ElementsAre("recorder", "piano"));
  EXPECT_THAT(expecting({"tuba"}).family().reasons(), testing::Contains(kReasonNoneOfThose));

  const v1::ClassifyResponse piano = expecting({"piano"});
  ASSERT_THAT(InstrumentsOfParts(piano), ElementsAre("piano", "piano"));
  EXPECT_FALSE(piano.family().uncertain());
  EXPECT_EQ(piano.parts(1).family().sounds_like(), "flute");

  const v1::ClassifyResponse snare = expecting({"snare"});
  EXPECT_EQ(snare.content(), "mix");
  EXPECT_TRUE(snare.family().uncertain());
  EXPECT_THAT(snare.parts(), IsEmpty());
}

TEST(PartsTest, ListeningForPlayersCanBeInterrupted) {
  const Samples duet = FluteAndPiano();
  EXPECT_TRUE(absl::IsCancelled(HearPlayers(**DefaultModel(), duet,
                                            *FindNotes(duet, {.texture = Texture::kPolyphonic}), {},
                                            [] { return absl::CancelledError(); })
                                    .status()));
}

}  // namespace
}  // namespace timbrel
