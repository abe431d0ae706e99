#include "models/answers/uncertainty.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

v1::ClassifyResponse HearExpecting(const Samples& clip, const std::vector<std::string>& instruments,
                                   const std::vector<std::string>& families = {}) {
  v1::ClassifyRequest request;
  request.mutable_instruments()->Add(instruments.begin(), instruments.end());
  request.mutable_families()->Add(families.begin(), families.end());
  return Hear(clip, (*DefaultModel())->Interpret(request).value());
}

TEST(ExpectationTest, ASnareIsNoFluteThoughTheLabelsStayRestricted) {
  const Samples snare = ExampleClip("snare.flac");
  for (const v1::ClassifyResponse& answer :
       {HearExpecting(snare, {"flute"}), HearExpecting(snare, {}, {"pipe"})}) {
    EXPECT_EQ(answer.family().label(), "pipe");
    EXPECT_THAT(answer.family().reasons(), testing::Contains(kReasonNoneOfThose));
    EXPECT_THAT(answer.family().sounds_like(), testing::AnyOf("snare", "percussive"));
    EXPECT_TRUE(answer.family().uncertain() && answer.instrument().uncertain());
    EXPECT_LT(answer.family().confidence(), 0.5);
    EXPECT_LE(answer.instrument().confidence(), answer.family().confidence());
  }
}

TEST(ExpectationTest, TheExpectedInstrumentIsSureAndItsKinInDoubt) {
  const Samples trumpet = ExampleClip("trumpet-bb4.flac");
  const v1::ClassifyResponse right = HearExpecting(trumpet, {"trumpet"});
  EXPECT_FALSE(right.instrument().uncertain());
  EXPECT_THAT(right.family().reasons(), IsEmpty());
  EXPECT_EQ(right.family().sounds_like(), "");
  const v1::ClassifyResponse kin = HearExpecting(trumpet, {"tuba"});
  EXPECT_FALSE(kin.family().uncertain());
  EXPECT_TRUE(kin.instrument().uncertain());
}

TEST(ExpectationTest, APhraseIsNoneOfThoseAsItsNotesAre) {
  const Samples scale = InARow("trumpet-bb4.flac", {-5, -3, -1, 0, 2, 0});
  for (const v1::ClassifyResponse& answer :
       {HearExpecting(scale, {"piano"}), HearExpecting(scale, {"piano", "ukulele"})}) {
    EXPECT_THAT(answer.family().reasons(), ElementsAre(kReasonNoneOfThose));
    EXPECT_THAT(answer.family().sounds_like(), testing::AnyOf("trumpet", "brass"));
    EXPECT_LT(answer.family().confidence(), 0.5);
  }
  EXPECT_FALSE(HearExpecting(scale, {"trumpet", "piano"}).family().uncertain());
}

}  // namespace
}  // namespace timbrel
