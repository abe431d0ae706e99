#include <cstdlib>

#include "absl/strings/str_split.h"
#include "client/datasets/dataset.h"
#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

class RecordingsTest : public testing::Test {
 protected:
  void SetUp() override {
    const char* folder = std::getenv("TIMBREL_RECORDINGS");
    if (folder == nullptr || *folder == '\0')
      GTEST_SKIP() << "skipped: TIMBREL_RECORDINGS is not set";
    folder_ = std::filesystem::absolute(folder).string();
  }

  // A figure from the report of `timbrel evaluate` with these arguments.
  double Evaluate(const std::string& arguments, const std::string& measure) const {
    const Outcome outcome =
        workspace_.Run("timbrel evaluate " + arguments + " | sed -n 's/^" + measure + " *//p'");
    EXPECT_THAT(outcome.out, Not(IsEmpty())) << outcome.err;
    return std::strtod(outcome.out.c_str(), nullptr);
  }

  Workspace workspace_;
  std::string folder_;
};

// The default model was trained on them, so this guards the way to it and measures no accuracy.
TEST_F(RecordingsTest, TheServerHearsTheirNotes) {
  const ServerProcess server(workspace_);
  const Outcome outcome = workspace_.Run("timbrel classify '" + folder_ +
                                         "' --format csv --server " + server.address());
  ASSERT_EQ(outcome.status, 0) << outcome.err;
  std::map<std::string, std::string> heard;
  for (const std::string& line : outcome.lines()) {
    const std::vector<std::string> cells = absl::StrSplit(line, ',');
    heard[cells[0]] = cells[2];
  }
  double labelled = 0;
  double right = 0;
  const Dataset clips = ReadDataset(folder_).value();
  for (const DatasetClip& clip : clips) {
    if (!clip.labels.note) continue;
    ++labelled;
    right += heard[clip.path] == std::to_string(*clip.labels.note) ? 1 : 0;
  }
  EXPECT_GE(right / labelled, 0.97);
}

TEST_F(RecordingsTest, FamiliesCarryOverToUnheardInstruments) {
  ASSERT_EQ(workspace_
                .Run("timbrel render /usr/share/sounds/sf2/TimGM6mb.sf2 --out gm "
                     "--notes-per-program 10 --drum-kits 1")
                .status,
            0);
  EXPECT_GE(
      Evaluate("'" + folder_ + "' --recipe full --extra gm --no-calibration", "family accuracy"),
      62);
}

}  // namespace
}  // namespace timbrel
