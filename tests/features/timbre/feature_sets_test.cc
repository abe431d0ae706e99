#include "features/timbre/feature_sets.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(FeatureSetsTest, ResonancesStayPutWhenTheNoteMoves) {
  constexpr double kFormantHz = 957;  // The centre of band 7.
  const std::vector<double> ends = {0.7};
  for (const double hz : {110.0, 190.0, 320.0}) {
    ToneShape shape{.harmonics = std::vector<double>(30)};
    for (size_t h = 0; h < shape.harmonics.size(); ++h)
      shape.harmonics[h] =
          1 / (1 + 30 * std::pow(std::log2(hz * static_cast<double>(h + 1) / kFormantHz), 2));
    const Matrix rows =
        FindFeatureSet("resonances")->describe(AnalyseNote(Tone(hz, 1, shape), hz, ends));
    const auto levels = rows.row(0).first(16);
    EXPECT_EQ(std::ranges::max_element(levels) - levels.begin(), 7) << hz;
  }
}

TEST(FeatureSetsTest, AreFiniteAndOfOneWidthForAnySound) {
  const std::vector<double> ends = {0.25, 0.7, 1.8};
  for (const FeatureSet& set : AllFeatureSets()) {
    const int width = set.describe(AnalyseNote(Tone(220, 1), 220, ends)).cols();
    for (const Samples& sound : {Silence(0.5), Joined({{1}, Silence(1)}), Samples(7, 1),
                                 WhiteNoise(1.8, 1), Tone(4186, 0.1)}) {
      for (const double hz : {26.0, 79.0, 440.0, 4400.0}) {
        const Matrix rows = set.describe(AnalyseNote(sound, hz, ends));
        EXPECT_EQ(rows.cols(), width) << set.name;
        EXPECT_THAT(set.columns(), SizeIs(width)) << set.name;
        EXPECT_TRUE(std::ranges::all_of(rows.values(), [](float x) { return std::isfinite(x); }))
            << set.name << " at " << hz;
      }
    }
  }
}

TEST(FeatureSetsTest, PartialsMeasureAStringsStiffness) {
  const FeatureSet& set = *FindFeatureSet("partials");
  const std::vector<std::string> names = set.columns();
  const auto column = static_cast<int>(std::ranges::find(names, "stiffness") - names.begin());
  for (const double stiffness : {0.0, 1e-4, 5e-4}) {
    Samples string = WhiteNoise(1, 1e-3);
    for (int h = 1; h <= 16; ++h)
      string = Mixed(string,
                     Tone(110 * h * std::sqrt(1 + stiffness * h * h), 1, {.harmonics = {1.0 / h}}));
    const double cents =
        0.01 *
        std::expm1(std::abs(set.describe(AnalyseNote(string, 110, std::array{1.0}))(0, column)));
    EXPECT_NEAR(cents, 865.6 * stiffness, 0.003 + 60 * stiffness);
  }
}

}  // namespace
}  // namespace timbrel
