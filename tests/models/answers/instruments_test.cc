#include "absl/strings/str_split.h"
#include "models/answers/answer_averager.h"
#include "models/answers/midi_file.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(InstrumentsTest, TheDefaultModelKnowsWhatMusiciansSay) {
  const std::vector<std::string> wanted = absl::StrSplit(
      "piano electric_piano harpsichord organ accordion harmonica acoustic_guitar electric_guitar "
      "mandolin banjo electric_bass synth_bass violin viola cello double_bass harp voice trumpet "
      "trombone french_horn tuba saxophone oboe bassoon clarinet flute marimba vibraphone "
      "glockenspiel steel_drum synth_lead synth_pad kick snare hi_hat cymbal tom clap",
      ' ');
  const auto& known = (*DefaultModel())->info().instruments();
  EXPECT_THAT(known, testing::IsSupersetOf(wanted));
  EXPECT_THAT(known, Each(Not(testing::AnyOf("piccolo", "choir", "english_horn", "brass", ""))));
}

TEST(InstrumentsTest, NamesTheExamples) {
  for (const auto& [file, name] : {std::pair("piano-c4", "piano"),
                                   {"flute-a5", "flute"},
                                   {"cello-d3", "cello"},
                                   {"trumpet-bb4", "trumpet"},
                                   {"marimba-g4", "marimba"},
                                   {"snare", "snare"}})
    EXPECT_EQ(Hear(ExampleClip(std::string(file) + ".flac")).instrument().label(), name);
  EXPECT_FALSE(Hear(Silence(1)).has_instrument());
}

TEST(InstrumentsTest, TheInstrumentBelongsToWhicheverFamilyIsAnswered) {
  const Model& model = **DefaultModel();
  for (const Samples& clip : {ExampleClip("cello-d3.flac"), Tone(300, 1), WhiteNoise(1, 0.1)}) {
    for (int label = -1; label < 16; ++label) {
      const v1::ClassifyResponse answer =
          Hear(clip, {.allowed_labels = label < 0 ? std::vector<int>() : std::vector{label}});
      const v1::Instrument& instrument = answer.instrument();
      EXPECT_TRUE(model.HasInstrument(answer.family().label(), instrument.label()));
      EXPECT_LE(instrument.confidence(), answer.family().confidence());
      EXPECT_GE(instrument.uncertain(), answer.family().uncertain());
      ASSERT_EQ(instrument.ranking(0).label(), instrument.label());
      EXPECT_TRUE(std::ranges::is_sorted(instrument.ranking(), std::greater(),
                                         &v1::RankedLabel::confidence));
      double sum = 0;
      for (const v1::RankedLabel& entry : instrument.ranking()) sum += entry.confidence();
      EXPECT_LE(sum, 1.005);
    }
  }
  EXPECT_FALSE(model.HasInstrument("brass", "cello"));
}

TEST(InstrumentsTest, WhereOnlyTheFamilyIsClearTheInstrumentIsUncertain) {
  const Head& head = (*DefaultModel())->family_head();
  v1::Family family;
  Rank({{"brass", 0.99}, {"reed", 0.01}}, "brass", 0.99, family);
  Head::Verdict verdict;
  for (const int name : head.instruments().name_of_score())
    verdict.instrument_scores.push_back(name >= 0 && head.instruments().names(name) == "tuba" ? 1
                                                                                              : 0);
  EXPECT_FALSE(DescribeInstrument(head, verdict, family).value_or(v1::Instrument()).uncertain());
  std::ranges::fill(verdict.instrument_scores, 1);
  EXPECT_TRUE(DescribeInstrument(head, verdict, family).value_or(v1::Instrument()).uncertain());
}

v1::ClassifyResponse Leaning(const char* family, const char* instrument, double confidence) {
  v1::ClassifyResponse answer;
  Rank({{"reed", 0.5}, {"brass", 0.5}}, family, confidence, *answer.mutable_family());
  Rank({{"saxophone", 0.5}, {"trumpet", 0.5}}, instrument, confidence,
       *answer.mutable_instrument());
  return answer;
}

TEST(PoolTest, SureNotesOutweighDoubtfulOnesAndAgreementAddsConfidence) {
  AnswerAverager pool((*DefaultModel())->family_head());
  pool.Add(Leaning("reed", "saxophone", 0.85), 1);
  EXPECT_EQ(pool.Family().confidence(), 0.85);
  AnswerAverager agreeing = pool;
  for (int i = 0; i < 15; ++i) agreeing.Add(Leaning("reed", "saxophone", 0.85), 1);
  EXPECT_GT(agreeing.Family().confidence(), 0.85);
  for (int i = 0; i < 2; ++i) pool.Add(Leaning("brass", "trumpet", 0.55), 1);
  v1::ClassifyTogetherResponse answer;
  pool.Describe(answer);
  EXPECT_EQ(answer.family().label(), "reed");
  EXPECT_EQ(answer.instrument().label(), "saxophone");
}

TEST(MidiProgramTest, FollowsTheInstrumentAndThenTheRange) {
  const auto program = [](const char* family, const char* instrument, int note) {
    v1::TranscribeResponse phrase;
    phrase.mutable_family()->set_label(family);
    phrase.mutable_instrument()->set_label(instrument);
    phrase.add_notes()->mutable_note()->set_midi(note);
    return FittingProgram(phrase) + 1;
  };
  EXPECT_EQ(program("strings", "cello", 60), 43);
  EXPECT_EQ(program("strings", "", 60), 41);
  EXPECT_EQ(program("reed", "clarinet", 60), 72);
  EXPECT_EQ(program("reed", "saxophone", 40), 68);
  EXPECT_EQ(program("bass", "double_bass", 40), 33);
  EXPECT_EQ(program("strings", "double_bass", 40), 44);
  EXPECT_EQ(program("ensemble", "voice", 60), 53);
  EXPECT_EQ(program("mine", "mine", 60), 1);
}

}  // namespace

}  // namespace timbrel
