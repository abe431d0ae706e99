#include "models/answers/ranking.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

absl::StatusOr<ClassifyOptions> Expecting(const std::vector<std::string>& instruments,
                                          const std::vector<std::string>& families = {}) {
  v1::ClassifyRequest request;
  request.mutable_instruments()->Assign(instruments.begin(), instruments.end());
  request.mutable_families()->Assign(families.begin(), families.end());
  return (*DefaultModel())->Interpret(request);
}

std::vector<std::string> LabelsOf(
    const google::protobuf::RepeatedPtrField<v1::RankedLabel>& ranking) {
  std::vector<std::string> labels;
  for (const v1::RankedLabel& entry : ranking) labels.push_back(entry.label());
  return labels;
}

TEST(PriorTest, MultipliesTheOddsOfTwoInstrumentsByTheirStatedRatio) {
  const Model& model = **DefaultModel();
  const Head& head = model.family_head();
  Matrix window;
  window.AppendRow(model.analyzer().Analyze(ExampleClip("guitar-e3.flac")).family.row(0));
  const auto odds = [&](const Head::Verdict& verdict) {
    const auto score = [&](const char* name) {
      const v1::Instruments& known = head.instruments();
      const auto number = std::ranges::find(known.names(), name) - known.names().begin();
      return verdict.instrument_scores[std::ranges::find(known.name_of_score(), number) -
                                       known.name_of_score().begin()];
    };
    return score("acoustic_guitar") / score("zither");
  };
  EXPECT_NEAR(odds(head.Judge(window, v1::VOTE_PLAIN)) /
                  odds(head.JudgeWithPrior(window, v1::VOTE_PLAIN, {}, {})),
              5, 0.01);
}

TEST(PriorTest, ARequestTurnsItOff) {
  const Samples guitar = ExampleClip("guitar-e3.flac");
  EXPECT_GT(Hear(guitar).family().confidence(),
            Hear(guitar, {.no_prior = true}).family().confidence());
}

TEST(PriorTest, OnlyExpectedInstrumentsAreAnswered) {
  const v1::ClassifyResponse answer =
      Hear(ExampleClip("cello-d3.flac"), *Expecting({"Viola", "tuba"}));
  EXPECT_THAT(LabelsOf(answer.instrument().ranking()), ElementsAre("viola", "tuba"));
  EXPECT_THAT(LabelsOf(answer.family().ranking()), ElementsAre("strings", "brass"));
  EXPECT_THAT(Expecting({"theremin"}), FailsWith("no instrument \"theremin\""));
  EXPECT_THAT(Expecting({"viola"}, {"brass"}), FailsWith("none of these instruments"));
}

TEST(ShortlistTest, NamesTheFewLabelsThatHoldNearlyAll) {
  const auto shortlist = [](const Shares& shares, bool uncertain = true) {
    v1::Family family;
    Rank(shares, "a", shares[0].second, family);
    family.set_uncertain(uncertain);
    AddShortlist(family);
    return family.shortlist();
  };
  EXPECT_THAT(shortlist({{"a", 0.5}, {"b", 0.4}, {"c", 0.1}}), ElementsAre("a", "b"));
  EXPECT_THAT(shortlist({{"a", 0.4}, {"b", 0.3}, {"c", 0.2}}), ElementsAre("a", "b", "c"));
  EXPECT_THAT(shortlist({{"a", 0.3}, {"b", 0.2}, {"c", 0.2}, {"d", 0.2}}), IsEmpty());
  EXPECT_THAT(shortlist({{"a", 0.8}, {"b", 0.06}}), IsEmpty());
  EXPECT_THAT(shortlist({{"a", 0.5}, {"b", 0.4}}, /*uncertain=*/false), IsEmpty());
}

}  // namespace
}  // namespace timbrel
