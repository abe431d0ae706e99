#include "audio/codecs/decode.h"
#include "audio/resampler.h"
#include "features/pitch/notes.h"
#include "models/default_model.h"
#include "models/heads/calibration.h"
#include "models/training/scoring.h"
#include "models/training/splits.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(HonestAnswersTest, VibratoGivesItsCentre) {
  for (const double hz : {110.0, 330.0, 990.0}) {
    for (const double depth : {25.0, 70.0}) {
      const v1::ClassifyResponse response = Hear(Tone(hz, 2, {.vibrato_cents = depth}));
      EXPECT_NEAR(100 * HzToMidi(response.note().frequency_hz()), 100 * HzToMidi(hz), 3)
          << hz << " " << depth;
      EXPECT_THAT(response.warnings(), IsEmpty()) << hz << " " << depth;
      const Samples late = Joined({Silence(1), Tone(hz, 2, {.vibrato_cents = depth})});
      EXPECT_NEAR(Hear(Mixed(late, WhiteNoise(4, 0.005))).sound().start_s(), 1, 0.02)
          << hz << " " << depth;
    }
  }
}

TEST(HonestAnswersTest, TheReferencePitchMovesTheCents) {
  EXPECT_NEAR(Hear(Tone(442, 1)).note().cents(), 7.9, 0.3);
  EXPECT_NEAR(Hear(Tone(442, 1), {.a4_hz = 442}).note().cents(), 0, 0.3);
  EXPECT_EQ(Hear(Tone(415, 1), {.a4_hz = 415}).note().name(), "A4");
}

TEST(HonestAnswersTest, NoiseAndDrumsHaveNoNote) {
  for (uint64_t seed = 0; seed < 5; ++seed)
    EXPECT_FALSE(Hear(WhiteNoise(0.3 + 0.5 * static_cast<double>(seed), 0.1, seed)).has_note());
  const v1::ClassifyResponse snare = Hear(ExampleClip("snare.flac"));
  EXPECT_FALSE(snare.has_note());
  EXPECT_EQ(snare.family().label(), "percussive");
}

TEST(HonestAnswersTest, BandsAndOneNoteOfAPhraseAreUncertain) {
  const Samples piano = ExampleClip("piano-c4.flac");
  const auto raised = [&](int semitones) { return Transposed(piano, semitones); };
  EXPECT_FALSE(Hear(piano).family().uncertain());
  EXPECT_EQ(Hear(Mixed(Mixed(piano, raised(4)), raised(7))).family().label(), "piano");
  EXPECT_TRUE(Hear(Mixed(Mixed(ExampleClip("cello-d3.flac"), ExampleClip("trumpet-bb4.flac")),
                         Mixed(raised(5), ExampleClip("bass-a1.flac"))))
                  .family()
                  .uncertain());
  for (const Samples& phrase : {Joined({piano, raised(2)}), Joined({piano, piano}),
                                Joined({Tone(220, 0.5), Tone(247, 0.5), Tone(277, 0.5)})}) {
    const Model& model = **DefaultModel();
    const v1::ClassifyResponse response = model.Answer(model.analyzer().Analyze(phrase));
    EXPECT_TRUE(response.family().uncertain());
    EXPECT_THAT(response.warnings(), ElementsAre(HasSubstr("several notes")));
  }
}

TEST(HonestAnswersTest, ACallerCanNarrowTheAnswer) {
  const Samples piano = ExampleClip("piano-c4.flac");
  v1::ClassifyRequest request;
  request.add_families("Guitar");
  request.add_families("reed");
  request.set_lowest_note(66);
  request.set_highest_note(77);
  const v1::ClassifyResponse narrowed = Hear(piano, *(*DefaultModel())->Interpret(request));
  EXPECT_EQ(narrowed.family().label(), "guitar");
  EXPECT_EQ(narrowed.family().ranking_size(), 2);
  EXPECT_EQ(narrowed.note().name(), "C5");
  const v1::ClassifyResponse none =
      Hear(Tone(440, 1, {.harmonics = {1}}), {.lowest_note = 100, .highest_note = 101});
  EXPECT_FALSE(none.has_note());
  EXPECT_THAT(none.warnings(), ElementsAre(HasSubstr("the sound is A4")));
}

TEST(HonestAnswersTest, LevelAndLeadingSilenceChangeNothing) {
  for (const char* name : {"piano-c4.flac", "flute-a5.flac", "cello-d3.flac", "bass-a1.flac"}) {
    const v1::ClassifyResponse plain = Hear(ExampleClip(name));
    const v1::ClassifyResponse altered =
        Hear(Scaled(Joined({Silence(1.2345), ExampleClip(name)}), 0.05F));
    EXPECT_EQ(altered.family().label(), plain.family().label());
    EXPECT_NEAR(altered.family().confidence(), plain.family().confidence(), 0.002);
    EXPECT_NEAR(altered.note().cents(), plain.note().cents(), 0.11);
  }
}

TEST(CalibrationTest, RecoversAKnownCurve) {
  Random random(1);
  std::vector<HeldOutAnswer> answers;
  for (int i = 0; i < 20000; ++i) {
    const std::vector evidence = {1.0, random.Uniform(-2, 2)};
    answers.push_back({evidence, random.Chance(Probability(std::vector{0.5, 2.0}, evidence))});
  }
  const std::vector<double> weights = FitLogistic(answers, std::vector{0.0, 0.0});
  EXPECT_THAT(weights, ElementsAre(testing::DoubleNear(0.5, 0.1), testing::DoubleNear(2, 0.1)));
  EXPECT_NEAR(ThresholdForPrecision(answers, weights, 0.92), 0.76, 0.04);
  EXPECT_NEAR(CalibrationError(std::vector<std::pair<double, bool>>{
                  {0.9, true}, {0.9, false}, {0.2, false}, {0.2, false}}),
              0.3, 1e-9);
}

TEST(SplitsTest, KeepGroupsWholeAndSpreadLabels) {
  std::vector<SplitItem> items(36);
  for (int i = 0; i < 36; ++i) items[i] = {i < 18 ? "a" : "b", std::to_string(i / 3)};
  const std::vector<int> folds = AssignFolds(items, 3, 7);
  for (int i = 0; i < 36; ++i) EXPECT_EQ(folds[i], folds[i - i % 3]);
  for (int fold = 0; fold < 3; ++fold)
    EXPECT_EQ(std::count(folds.begin(), folds.begin() + 18, fold), 6);
}

}  // namespace
}  // namespace timbrel
