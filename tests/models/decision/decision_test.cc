#include "models/decision/decision.h"

#include "models/answers/content.h"
#include "models/decision/costs.h"
#include "models/decision/response.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"
#include "tests/support/uploads.h"

namespace timbrel {
namespace {

ContentChances ChancesOf(std::initializer_list<std::pair<absl::string_view, double>> named) {
  ContentChances chances{};
  for (const auto& [content, chance] : named)
    chances[std::ranges::find(kContents, content) - kContents.begin()] = chance;
  return chances;
}

void ExpectOneNote(const Samples& clip, const std::string& note, const std::string& family) {
  const v1::ClassifyResponse answer = Hear(clip);
  EXPECT_EQ(answer.content(), "note");
  EXPECT_EQ(answer.note().name(), note);
  EXPECT_EQ(answer.family().label(), family);
}

TEST(CostsTest, ANoteIsKeptUnlessAnotherContentIsFarMoreLikely) {
  for (const absl::string_view other : {kContentNoise, kContentSpeech}) {
    EXPECT_EQ(CheapestVerdict(ChancesOf({{kContentNote, 0.35}, {other, 0.65}})).content, "note");
    const ContentVerdict sure = CheapestVerdict(ChancesOf({{kContentNote, 0.1}, {other, 0.9}}));
    EXPECT_EQ(sure.content, other);
    EXPECT_FALSE(sure.keeps_note);
  }
  const ContentVerdict maybe_one =
      CheapestVerdict(ChancesOf({{kContentNote, 0.3}, {kContentChord, 0.7}}));
  EXPECT_EQ(maybe_one.content, "chord");
  EXPECT_TRUE(maybe_one.keeps_note);
  EXPECT_FALSE(CheapestVerdict(ChancesOf({{kContentChord, 1}})).keeps_note);
}

TEST(DecisionTest, APhrasesNoteIsOneThatWasPlayed) {
  for (const auto& [example, midi] :
       {std::pair("guitar-e3.flac", 52), {"piano-c4.flac", 60}, {"flute-a5.flac", 81}}) {
    for (const int step : {-2, 2, 3}) {
      const v1::ClassifyResponse answer = Hear(InARow(example, {0, 0, step, step}));
      EXPECT_EQ(answer.content(), "phrase") << example << step;
      EXPECT_THAT(answer.note().midi(), testing::AnyOf(midi, midi + step)) << example << step;
    }
  }
}

TEST(DecisionTest, AMetronomeMakesNoPhraseOfANote) {
  for (const double beat_s : {0.45, 0.7}) {
    const Samples note = ExampleClip("trumpet-bb4.flac");
    const Samples beat = Joined({Beep(PeakLevel(note) / 2, 1500, 0.04), Silence(beat_s - 0.04)});
    ExpectOneNote(Mixed(Joined(std::vector(9, beat)), Joined({Silence(4 * beat_s), note})), "A#4",
                  "brass");
  }
}

TEST(DecisionTest, PlayersFifteenDecibelsDownMakeNoChord) {
  const Samples note = ExampleClip("guitar-e3.flac");
  const auto neighbour = [&](const std::string& example, int step, double start_s) {
    const Samples other = Transposed(ExampleClip(example), step);
    const auto gain = static_cast<float>(0.178 * PeakLevel(note) / PeakLevel(other));
    return Joined({Silence(start_s), Scaled(other, gain)});
  };
  const Samples others =
      Mixed(neighbour("flute-a5.flac", -8, 0.5), neighbour("trumpet-bb4.flac", -3, 0));
  ExpectOneNote(Mixed(Joined({Silence(0.5), note}), others), "E3", "guitar");
}

TEST(ResponseTest, NoAnswerWarnsOfBothNoOneNoteAndAMostProminentOne) {
  for (const absl::string_view content : kContents) {
    for (const bool pooled : {false, true}) {
      EXPECT_LE(WriteResponse({.content = content, .pooled = pooled}, {}).warnings_size(), 1);
    }
  }
  EXPECT_THAT(WriteResponse({.content = kContentChord}, {}).warnings(),
              ElementsAre(HasSubstr("no one note")));
  EXPECT_THAT(WriteResponse({.content = kContentChord, .note = v1::Note()}, {}).warnings(),
              IsEmpty());
}

}  // namespace
}  // namespace timbrel
