#include "models/answers/content.h"

#include "models/answers/answer_averager.h"
#include "models/decision/classify.h"
#include "models/transcription/transcription.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"
#include "tests/support/uploads.h"

namespace timbrel {
namespace {

TEST(ContentTest, SaysWhatEachKindOfClipIs) {
  const Samples piano = ExampleClip("piano-c4.flac");
  EXPECT_EQ(Hear(piano).content(), "note");
  EXPECT_EQ(Hear(Joined({Cough(0.1), Silence(0.5), piano})).content(), "note");
  EXPECT_EQ(Hear(ExampleClip("snare.flac")).content(), "hit");
  EXPECT_EQ(Hear(Mixed(Mixed(piano, Transposed(piano, 4)), Transposed(piano, 7))).content(),
            "chord");
  EXPECT_EQ(Hear(InARow("piano-c4.flac", {0, 2, 4, 5, 7})).content(), "phrase");
  EXPECT_EQ(Hear(InARow("snare.flac", {-12, 0, -12, 0, -12, 0, -12, 0})).content(), "loop");
  EXPECT_EQ(Hear(RoomTone(3, 0.1)).content(), "noise");
  EXPECT_EQ(Hear(Silence(1)).content(), "");
}

TEST(ContentTest, NoiseHasNoNoteAndNoSureInstrument) {
  const v1::ClassifyResponse answer = Hear(RoomTone(3, 0.1));
  EXPECT_FALSE(answer.has_note());
  EXPECT_TRUE(answer.instrument().uncertain());
  EXPECT_THAT(answer.family().reasons(), ElementsAre("not_music"));
  AnswerAverager averager((*DefaultModel())->family_head());
  for (int i = 0; i < 8; ++i) averager.Add(answer, 1);
  EXPECT_THAT(averager.Family().reasons(), ElementsAre("not_music"));
}

TEST(ContentTest, AKettledrumHasItsLowestRingingMode) {
  Samples drum = Bump(0.1);
  for (const auto& [ratio, level] : {std::pair(1.0, 0.2), {1.5, 0.15}, {1.99, 0.1}, {2.45, 0.05}})
    drum = Mixed(
        Tone(130.8 * ratio, 2, {.harmonics = {1}, .decay_per_s = 2 * ratio, .level = level}), drum);
  const v1::ClassifyResponse answer = Hear(drum);
  EXPECT_EQ(answer.note().name(), "C3");
  EXPECT_NE(answer.content(), "chord");
}

TEST(ContentTest, APhraseIsPooledOverItsNotes) {
  const Model& model = **DefaultModel();
  const Audio scale{.samples = InARow("trumpet-bb4.flac", {-5, -3, -1, 0, 2, 0, -1, -3, -5})};
  const v1::ClassifyResponse answer = ClassifyWholeClip(model, scale, {}).value();
  EXPECT_EQ(answer.content(), "phrase");
  EXPECT_EQ(answer.instrument().label(), "trumpet");
  EXPECT_FALSE(answer.family().uncertain());
  EXPECT_EQ(answer.family().confidence(),
            TranscribeClip(model, scale.samples, {})->family().confidence());
  EXPECT_THAT(answer.warnings(), ElementsAre(HasSubstr("most prominent")));
}

TEST(ContentTest, AStoredModelSaysWhatItsFrontEndHearsAndJudgesOneNote) {
  const auto model = Model::FromFile(SourcePath("tests/data/format-3-network.tmbl")).value();
  EXPECT_EQ(model->Classify(ExampleClip("piano-c4.flac")).content(), "note");
  EXPECT_EQ(model->Classify(ExampleClip("snare.flac")).content(), "hit");
  const Audio scale{.samples = Joined({Tone(220, 0.5), Tone(247, 0.5), Tone(277, 0.5)})};
  const v1::ClassifyResponse answer = ClassifyWholeClip(*model, scale, {}).value();
  EXPECT_EQ(answer.content(), "phrase");
  EXPECT_THAT(answer.family().reasons(), testing::Contains("several_notes"));
}

}  // namespace
}  // namespace timbrel
