#include "models/embedding/taught_classes.h"

#include <array>
#include <cmath>

#include "tests/support/matchers.h"

namespace timbrel {
namespace {

std::vector<float> PlaceAtAngle(float radians) { return {std::cos(radians), std::sin(radians)}; }

// A class of one clip at the angle 0, and a crowd of landmarks around the angle 1.
v1::ModelFile ClassBesideCrowd(int landmarks, bool allows_for_crowding) {
  ExemplarSet crowd;
  for (int i = 0; i < landmarks; ++i)
    crowd.places.AppendRow(PlaceAtAngle(1 + 0.001F * static_cast<float>(i)));
  v1::ModelFile model;
  *model.mutable_atlas()->add_landmarks() = PackExemplarSet(crowd);
  *model.add_lessons() =
      PackExemplarSet({"mine", "", Matrix(2, PlaceAtAngle(0)), 0.7F, allows_for_crowding});
  return model;
}

bool IsTaken(const v1::ModelFile& model, float radians) {
  const std::array<std::string, 1> allowed = {"mine"};
  return TaughtClasses::Create(model, 2)->Find(PlaceAtAngle(radians), allowed, false).has_value();
}

TEST(TaughtClassesTest, AClassReachesFartherAwayFromACrowdThanTowardsIt) {
  EXPECT_TRUE(IsTaken(ClassBesideCrowd(40, true), -0.9F));
  EXPECT_FALSE(IsTaken(ClassBesideCrowd(40, true), 0.5F));
}

TEST(TaughtClassesTest, AClassOfAnEarlierReleaseKeepsItsReach) {
  EXPECT_FALSE(IsTaken(ClassBesideCrowd(40, false), -0.9F));
  EXPECT_TRUE(IsTaken(ClassBesideCrowd(40, false), 0.5F));
}

TEST(TaughtClassesTest, RefusesMoreLandmarksThanTeachingCouldCompare) {
  EXPECT_THAT(std::string(LandmarksOf(ClassBesideCrowd(10001, true).atlas(), 2).status().message()),
              testing::HasSubstr("number of landmarks"));
}

}  // namespace
}  // namespace timbrel
