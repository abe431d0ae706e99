#include "models/model_store.h"

#include <array>
#include <set>

#include "base/parallel.h"
#include "tests/support/examples.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

class ModelStoreTest : public testing::Test {
 protected:
  ModelStore Open() {
    return {workspace_.Path("store"),
            [this](const absl::Status& damage) { damage_.emplace_back(damage.message()); }};
  }

  Workspace workspace_;
  std::vector<std::string> damage_;
  std::string bytes_ = *ReadFile(SourcePath("tests/data/format-1-mfcc.tmbl"), 1 << 24);
};

TEST_F(ModelStoreTest, PublishersAtOnceLoseNothing) {
  std::vector<int> versions(24);
  ASSERT_THAT(ParallelFor(versions.size(), 6,
                          [&](size_t i) {
                            versions[i] = Open().Publish("m", bytes_).value().version;
                            return absl::OkStatus();
                          }),
              IsOk());
  EXPECT_THAT(std::set(versions.begin(), versions.end()), SizeIs(24));
  EXPECT_THAT(Open().List(), SizeIs(24));
  EXPECT_EQ(Open().Find("m")->version, 24);
}

v1::SetAliasRequest Alias(const std::string& model, const std::string& alias) {
  v1::SetAliasRequest request;
  request.set_model(model);
  request.set_alias(alias);
  return request;
}

TEST_F(ModelStoreTest, AnAliasNamesOneVersionAndGuardsIt) {
  ModelStore store = Open();
  for (int i = 0; i < 2; ++i) ASSERT_THAT(store.Publish("m", bytes_), IsOk());
  ASSERT_THAT(store.SetAlias(Alias("m@1", "staging")), IsOk());
  ASSERT_THAT(store.SetAlias(Alias("m@staging", "prod")), IsOk());
  EXPECT_EQ(Open().Find("m@prod")->Reference(), "m@1");
  EXPECT_EQ(store.Find("m")->version, 2);
  EXPECT_THAT(store.List()[0].aliases(), testing::ElementsAre("prod", "staging"));
  for (const char* reference : {"m", "m@1", "m@prod"}) EXPECT_FALSE(store.Delete(reference).ok());
  EXPECT_THAT(store.List(), SizeIs(2));
  for (const char* alias : {"", "2", "../x", "a.tmbl", "a b"})
    EXPECT_TRUE(absl::IsInvalidArgument(store.SetAlias(Alias("m@2", alias)).status())) << alias;
  for (const char* model : {"m@3", "m@test", "n@1"})
    EXPECT_TRUE(absl::IsNotFound(store.SetAlias(Alias(model, "prod")).status())) << model;
  EXPECT_EQ(store.Find("m@prod")->version, 1);
  workspace_.Write("store/m/prod.alias", "?");
  EXPECT_THAT(std::string(store.Find("m@prod").status().message()), HasSubstr("damaged"));
}

TEST_F(ModelStoreTest, AnAliasThatMovesAmongDeletionsAlwaysAnswers) {
  constexpr int kVersions = 30;
  for (int i = 0; i < kVersions; ++i) ASSERT_THAT(Open().Publish("m", bytes_), IsOk());
  ASSERT_THAT(Open().SetAlias(Alias("m@1", "prod")), IsOk());
  for (int version = 2; version <= kVersions; ++version) {
    const std::string reference = "m@" + std::to_string(version);
    std::array<bool, 2> done{};
    ASSERT_THAT(ParallelFor(2, 2,
                            [&](size_t i) {
                              done[i] = i == 0 ? Open().SetAlias(Alias(reference, "prod")).ok()
                                               : Open().Delete(reference).ok();
                              return absl::OkStatus();
                            }),
                IsOk());
    EXPECT_NE(done[0], done[1]);
    EXPECT_THAT(Open().Find("m@prod"), IsOk());
  }
}

TEST_F(ModelStoreTest, ANumberIsNeverUsedTwice) {
  ModelStore store = Open();
  for (int i = 0; i < 2; ++i) ASSERT_THAT(store.Publish("m", bytes_), IsOk());
  ASSERT_THAT(store.Find("m@2"), IsOk());
  EXPECT_THAT(*Open().Delete("m@2"), ElementsAre(2));
  EXPECT_TRUE(absl::IsNotFound(store.Find("m@2").status()));
  EXPECT_EQ(store.Find("m")->version, 1);
  EXPECT_THAT(*store.Delete("m"), ElementsAre(1));
  EXPECT_EQ(store.Publish("m", bytes_)->version, 3);
  EXPECT_THAT(damage_, IsEmpty());
}

TEST_F(ModelStoreTest, ADamagedFileIsReportedOnceAndSkipped) {
  ModelStore store = Open();
  ASSERT_THAT(store.Publish("m", bytes_), IsOk());
  EXPECT_THAT(store.Publish("m", bytes_.substr(0, 999)), FailsWith("damaged"));
  workspace_.Write("store/m/2.tmbl", bytes_.substr(0, 999));
  EXPECT_EQ(store.Find("m")->version, 1);
  EXPECT_THAT(store.Find("m@2"), FailsWith("damaged"));
  EXPECT_THAT(damage_, ElementsAre(HasSubstr("2.tmbl")));
}

TEST_F(ModelStoreTest, NamesCannotLeaveTheFolder) {
  for (const char* name : {"", ".", "..", "../m", "a/b", "/m", "a\\b", "default"}) {
    EXPECT_TRUE(absl::IsInvalidArgument(Open().Publish(name, bytes_).status())) << name;
    EXPECT_TRUE(absl::IsInvalidArgument(Open().Find(name).status())) << name;
    EXPECT_TRUE(absl::IsInvalidArgument(Open().Delete(name).status())) << name;
  }
}

TEST(ParallelTest, CoresFollowTheQuota) {
  EXPECT_EQ(CoresInQuota("150000 100000"), 2);
  EXPECT_EQ(CoresInQuota("max 100000"), 0);
  EXPECT_EQ(CoresInQuota("-1 100000"), 0);
}

}  // namespace
}  // namespace timbrel
