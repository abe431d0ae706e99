#include "server/feature_kinds.h"

#include <cmath>

#include "base/random.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

void ExpectSoundTable(const v1::ExtractFeaturesResponse& table, const std::string& what) {
  EXPECT_GT(table.values_size(), 0) << what;
  EXPECT_EQ(table.values_size(), table.columns_size() * table.times_s_size()) << what;
  EXPECT_TRUE(std::ranges::all_of(table.values(), [](float x) { return std::isfinite(x); }))
      << what;
}

TEST(FeatureKindsTest, AreFiniteForSilenceAClickAndSevenSamples) {
  for (const std::string& kind : FeatureKindNames()) {
    for (const Samples& clip : {Silence(0.3), Joined({Silence(0.1), {1}, Silence(0.1)}),
                                Samples(7, 0.5F), WhiteNoise(0.2, 2e9)}) {
      for (const char* style : {"", "dm", "htk", "sat", "boatin"}) {
        if (*style != '\0' && kind != "mfcc") continue;
        v1::FeatureOptions options;
        options.set_mfcc_style(style);
        ExpectSoundTable(ComputeFeatures(clip, kind, options).value(), kind + style);
      }
    }
  }
}

TEST(FeatureKindsTest, AnyOptionsGiveATableOrAnError) {
  Random random(11);
  const std::vector<double> values = {0, 0, 0, 0,  0,  0,   0,   0,    -1, 0.3,
                                      1, 2, 3, 12, 48, 100, 513, 4096, 2e9};
  const auto draw = [&] { return values[random.Below(values.size())]; };
  int tables = 0;
  for (int trial = 0; trial < 400; ++trial) {
    v1::FeatureOptions options;
    for (int f = 0; f < v1::FeatureOptions::descriptor()->field_count(); ++f) {
      const auto* field = v1::FeatureOptions::descriptor()->field(f);
      const auto* reflection = v1::FeatureOptions::GetReflection();
      if (field->cpp_type() == field->CPPTYPE_INT32)
        reflection->SetInt32(&options, field, static_cast<int>(draw()));
      if (field->cpp_type() == field->CPPTYPE_DOUBLE)
        reflection->SetDouble(&options, field, random.Chance(0.03) ? NAN : draw());
    }
    const std::string kind = FeatureKindNames()[trial % FeatureKindNames().size()];
    const auto table = ComputeFeatures(Tone(440, 0.02), kind, options);
    tables += table.ok() ? 1 : 0;
    if (table.ok()) ExpectSoundTable(*table, kind + " " + options.ShortDebugString());
  }
  EXPECT_GT(tables, 50);
}

TEST(FeatureKindsTest, RefusesWorkWithoutBound) {
  v1::FeatureOptions options;
  options.set_hop_length(1);
  EXPECT_THAT(ComputeFeatures(Silence(60), "mfcc", options), FailsWith("longer hop"));
  EXPECT_THAT(ComputeFeatures(Silence(1), "chroma", {}), FailsWith("cqt-sec"));
}

}  // namespace
}  // namespace timbrel
