#include "models/model_file.h"

#include <functional>

#include "base/files.h"
#include "base/random.h"
#include "models/default_model.h"
#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

TEST(ModelFileTest, TheDefaultModelIsSmallAndKnowsTheSixteenFamilies) {
  EXPECT_LE(DefaultModelBytes().size(), 8'000'000);
  EXPECT_EQ((*DefaultModel())->info().labels_size(), 16);
}

TEST(ModelFileTest, RefusesDamage) {
  const std::string whole(DefaultModelBytes());
  EXPECT_THAT(Model::FromBytes("RIFF"), FailsWith("not a Timbrel model"));
  EXPECT_THAT(Model::FromBytes(whole.substr(0, 12)), FailsWith("damaged"));
  EXPECT_THAT(Model::FromBytes(whole.substr(0, whole.size() - 1)), FailsWith("damaged"));
  Random random(1);
  for (int trial = 0; trial < 20; ++trial) {
    std::string bytes = whole;
    bytes[12 + random.Below(bytes.size() - 12)] ^= 1;
    EXPECT_THAT(Model::FromBytes(bytes), FailsWith("damaged"));
  }
  std::string newer = whole;
  newer[8] = 99;
  EXPECT_THAT(Model::FromBytes(newer), FailsWith("upgrade Timbrel"));
}

TEST(ModelFileTest, RefusesBadContentsBehindAGoodChecksum) {
  const v1::ModelFile whole = ParseModel(DefaultModelBytes())->contents;
  const std::function<void(v1::ModelFile&)> faults[] = {
      [](auto& m) { m.set_feature_version(99); },
      [](auto& m) { m.clear_pitch(); },
      [](auto& m) { m.mutable_recipe()->mutable_features()->RemoveLast(); },
      [](auto& m) { m.mutable_recipe()->add_features("unheard-of"); },
      [](auto& m) { m.mutable_family()->add_labels("one more"); },
      [](auto& m) { m.mutable_family()->mutable_svm()->set_dimensions(0); },
      [](auto& m) { m.mutable_family()->mutable_svm()->set_support_vectors(5, NAN); },
      [](auto& m) {
        m.mutable_family()->mutable_svm()->mutable_machines(3)->set_indices(0, 1 << 30);
      },
      [](auto& m) { m.mutable_family()->mutable_calibration()->add_weights(1); },
      [](auto& m) { m.mutable_family()->mutable_network()->clear_members(); },
      [](auto& m) { m.mutable_family()->mutable_network()->set_totals(0, -1); },
      [](auto& m) { m.mutable_family()->mutable_network()->add_prototypes(0); },
      [](auto& m) {
        m.mutable_family()->mutable_network()->mutable_members(1)->mutable_hidden()->add_biases(0);
      },
      [](auto& m) { m.set_feature_version(1); },
      [](auto& m) { m.mutable_family()->mutable_instruments()->set_name_of_score(0, 9999); },
      [](auto& m) { m.mutable_family()->mutable_instruments()->add_label_of_score(0); },
      [](auto& m) { m.mutable_family()->mutable_pooled_calibration()->add_weights(1); },
      [](auto& m) { m.mutable_atlas()->mutable_projection()->add_matrix(0); },
      [](auto& m) { m.mutable_atlas()->mutable_landmarks(0)->set_places(0, NAN); },
      [](auto& m) { m.add_lessons()->set_label("without clips"); },
      [](auto& m) { m.mutable_familiarity(); },
      [](auto& m) { m.mutable_family()->mutable_instruments()->add_prior(1); },
      [](auto& m) { m.mutable_family()->mutable_instruments()->set_prior(0, NAN); },
      [](auto& m) { m.mutable_content_with_cues()->set_labels(0, "birdsong"); },
      [](auto& m) { m.mutable_content_with_cues()->mutable_projection()->add_mean(0); },
      [](auto& m) { m.set_feature_version(2); },
  };
  ASSERT_THAT(Model::FromBytes(SerializeModel(whole)), IsOk());
  v1::ModelFile older =
      ParseModel(*ReadFile(SourcePath("tests/data/format-2-full.tmbl"), 1 << 24))->contents;
  older.mutable_family()->mutable_kind_map()->set_length_offset(NAN);
  EXPECT_THAT(Model::Create(older), FailsWith("bad metric"));
  for (const auto& fault : faults) {
    v1::ModelFile model = whole;
    fault(model);
    EXPECT_THAT(Model::FromBytes(SerializeModel(model)), Not(IsOk())) << &fault - faults;
  }
}

}  // namespace
}  // namespace timbrel
