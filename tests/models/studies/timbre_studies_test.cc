#include <cmath>

#include "models/studies/similarity.h"
#include "models/studies/timbre_space.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(SimilarityTest, EqualsTheMeanOverAllPairs) {
  std::vector<Samples> prints;
  GroupSimilarity similarity(3);
  for (int i = 0; i < 5; ++i) {
    prints.push_back(MakeSoundPrint(Tone(200 + 50 * i, 1, {.decay_per_s = 1.0 * i}))->cqt_sec);
    similarity.Add(i / 2, prints.back());
  }
  const auto cosine = [&](int a, int b) { return CosineOfUnitVectors(prints[a], prints[b]); };
  const Matrix means = similarity.Means();
  EXPECT_NEAR(means(0, 0), cosine(0, 1), 1e-5);
  EXPECT_NEAR(means(1, 0), (cosine(0, 2) + cosine(0, 3) + cosine(1, 2) + cosine(1, 3)) / 4, 1e-5);
  EXPECT_TRUE(std::isnan(means(2, 2)));
  EXPECT_NEAR(SummariseGroup(means, 0).cross_deviation, std::abs(means(0, 1) - means(0, 2)) / 2,
              1e-5);
}

TEST(TimbreSpaceTest, SoundsThatDifferInBrightnessLieOnOneAxis) {
  std::vector<SteadyTimbre> sounds;
  for (int i = 0; i < 8; ++i) {
    ToneShape shape{.harmonics = {}};
    for (int h = 1; h <= 24; ++h) shape.harmonics.push_back(std::pow(h, -2 + 0.2 * i));
    sounds.push_back(*MeasureSteadyTimbre(Tone(311.1, 1, shape), 7));
  }
  const TimbreSpace space = *BuildTimbreSpace(sounds);
  EXPECT_GT(space.axes[0].variance_share, 0.99);
  EXPECT_GT(space.axes[0].brightness_correlation, 0.98);
  EXPECT_GT(space.coordinates(7, 0), space.coordinates(0, 0));
  EXPECT_GT(space.axes[0].envelope_db[24], space.axes[0].envelope_db[2]);
  EXPECT_THAT(BuildTimbreSpace(std::span(sounds).first(2)), FailsWith("three sounds"));
}

}  // namespace
}  // namespace timbrel
