#include <csignal>
#include <future>
#include <thread>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "base/files.h"
#include "base/random.h"
#include "client/datasets/csv.h"
#include "client/remote/remote_api.h"
#include "tests/support/golden_notes.h"
#include "tests/support/matchers.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

using AnswerTable = std::vector<std::vector<std::string>>;

AnswerTable ReadAnswers(absl::string_view csv) {
  AnswerTable rows;
  for (CsvReader reader(csv, ','); !reader.done();) rows.push_back(reader.NextRow().value());
  return rows;
}

// Compares the columns that tests/data/NAME.csv has with what NAME.tmbl answers for `clips`.
void ExpectStoredAnswers(const Workspace& workspace, const std::string& name,
                         const std::string& clips) {
  const std::string stem = SourcePath("tests/data/" + name);
  const Outcome outcome =
      workspace.Run("timbrel classify " + clips + " --format csv --model " + stem + ".tmbl");
  const AnswerTable actual = ReadAnswers(outcome.out);
  const AnswerTable expected = ReadAnswers(*ReadFile(stem + ".csv", 1 << 20));
  ASSERT_EQ(actual.size(), expected.size()) << outcome.err;
  constexpr std::array kNoteColumns = {"note", "midi", "frequency_hz", "cents", "note_confidence"};
  const size_t content = std::ranges::find(actual[0], "content") - actual[0].begin();
  for (size_t column = 0; column < expected[0].size(); ++column) {
    const std::string& title = expected[0][column];
    const size_t place = std::ranges::find(actual[0], title) - actual[0].begin();
    for (size_t row = 1; row < expected.size(); ++row) {
      SCOPED_TRACE(absl::StrCat(name, ": ", title, " of ", actual[row][0]));
      // Whether a chord also gets a note is the built-in content head's word, which may improve.
      if (actual[row].at(content) == "chord" && actual[row].at(place).empty() &&
          std::ranges::count(kNoteColumns, title) > 0)
        continue;
      double was = 0;
      double is = 0;
      // Instruction sets round differently, and cents have one decimal.
      if (absl::SimpleAtod(expected[row][column], &was) &&
          absl::SimpleAtod(actual[row].at(place), &is)) {
        EXPECT_NEAR(is, was, title == "cents" ? 0.11 : 0.01);
      } else {
        EXPECT_EQ(actual[row].at(place), expected[row][column]);
      }
    }
  }
}

// These files, and their answers, never change: users have stored models like them.
TEST(StoredModelsTest, EveryReleasedFormatAnswersAsItDid) {
  const Workspace workspace;
  for (const char* name :
       {"format-1-full", "format-1-mfcc", "format-1-bark", "format-2-full", "format-3-network"})
    ExpectStoredAnswers(workspace, name, SourcePath("examples"));
}

// The commands of commits db79266 and 9a12e34, which have feature versions 2 and 3, each trained
// one model and taught another, and gave their answers.
TEST(StoredModelsTest, EveryKindOfFormat3ModelAnswersNotesAndChordsAsItDid) {
  const Workspace workspace;
  for (int number = 0; const Samples& triad : GoldenTriads())
    workspace.Write(absl::StrCat("triads/", number++, ".wav"), WavBytes(triad));
  for (const char* name :
       {"format-3-trained", "format-3-taught", "features-3-trained", "features-3-taught"})
    ExpectStoredAnswers(workspace, name, SourcePath("examples") + " triads");
}

TEST(StoredModelsTest, RemoteTrainingGivesTheLocalModelToEveryReplica) {
  const Workspace workspace;
  workspace.WriteLabelledTones("data", 5);
  const ServerProcess one(workspace, "--models store");
  const ServerProcess other(workspace, "--models store");
  const Outcome trained =
      workspace.Run("timbrel train data --name tones --server " + one.address());
  EXPECT_EQ(trained.out, "tones@1\n");
  EXPECT_THAT(trained.err, HasSubstr("checking how well it learns"));
  const auto on_other = [&](const std::string& command) {
    return workspace.Run("export TIMBREL_SERVER=" + other.address() + "; " + command);
  };
  EXPECT_EQ(on_other("timbrel train data --out local.tmbl && timbrel models pull tones --out "
                     "pulled.tmbl && cmp local.tmbl pulled.tmbl")
                .status,
            0);
  EXPECT_EQ(on_other("timbrel models push local.tmbl --name tones").out, "tones@2\n");
  EXPECT_THAT(on_other("timbrel models list").lines(),
              ElementsAre(StartsWith("NAME"), StartsWith("default"), StartsWith("tones"),
                          StartsWith("tones")));
  EXPECT_THAT(on_other("timbrel classify data/pure/50.wav --model tones --format jsonl").out,
              HasSubstr("\"model\":\"tones@2\""));
  EXPECT_THAT(on_other("timbrel models show tones@1").out, HasSubstr("hollow plucked pure"));
  EXPECT_THAT(
      on_other("timbrel models delete tones@1 && timbrel classify data --model tones@1").err,
      HasSubstr("no model \"tones@1\""));
  EXPECT_THAT(workspace.Run("timbrel classify data/pure/50.wav --models store --model tones").out,
              HasSubstr("  pure"));
}

TEST(StoredModelsTest, AKillAtAnyMomentLeavesAcknowledgedModelsWhole) {
  const Workspace workspace;
  v1::PushModelRequest request;
  request.set_name("m");
  request.set_file(*ReadFile(SourcePath("tests/data/format-1-mfcc.tmbl"), 1 << 24));
  std::vector<int> acknowledged;
  Random random(1);
  for (int round = 0; round < 50; ++round) {
    ServerProcess server(workspace, absl::StrCat("--models store", round));
    const std::unique_ptr<Api> api = Connect({.address = server.address()}).value();
    acknowledged = {api->PushModel(request).value().model().version()};
    std::thread pusher([&] {
      for (absl::StatusOr<v1::PushModelResponse> reply;
           acknowledged.size() < 100 && (reply = api->PushModel(request)).ok();)
        acknowledged.push_back(reply->model().version());
    });
    std::this_thread::sleep_for(std::chrono::microseconds(random.Below(40000)));
    server.Stop(SIGKILL);
    pusher.join();
    for (const int version : acknowledged)
      ASSERT_TRUE(workspace.Read(absl::StrCat("store", round, "/m/", version, ".tmbl")) ==
                  request.file());
    const std::string next =
        workspace.Read(absl::StrCat("store", round, "/m/", acknowledged.back() + 1, ".tmbl"));
    ASSERT_TRUE(next.empty() || next == request.file());
  }
}

// A limit on the size of files makes a write fail midway, as a full disk does.
TEST(StoredModelsTest, AFullDiskLeavesAcknowledgedModelsWhole) {
  const Workspace workspace;
  const std::string model = SourcePath("tests/data/format-1-mfcc.tmbl");
  const std::string push = "timbrel models push " + model + " --name m --models store";
  ASSERT_EQ(workspace.Run(push).out, "m@1\n");
  for (int kilobytes = 1; kilobytes <= 50; ++kilobytes) {
    ASSERT_THAT(workspace.Run(absl::StrCat("trap '' XFSZ; ulimit -f ", kilobytes, "; ", push)).err,
                HasSubstr("cannot write the file"));
  }
  EXPECT_EQ(workspace.Run("cmp store/m/1.tmbl " + model + " && ls -A store/m").out, "1.tmbl\n");
}

// The same on a real file system, where this user may mount one in a namespace of its own.
TEST(StoredModelsTest, AFullFileSystemLeavesAcknowledgedModelsWhole) {
  const Workspace workspace;
  if (workspace.Run("mkdir disk && unshare -rm mount -t tmpfs none disk").status != 0)
    GTEST_SKIP() << "cannot mount a tmpfs";
  workspace.Write("fill.sh", R"(
    mount -t tmpfs -o size=4m none disk
    for round in $(seq 50); do
      timbrel models push "$1" --name m --models disk >/dev/null || exit 1
      head -c 5M /dev/zero >disk/filler 2>/dev/null
      truncate -s "-$((round % 13 * 4))K" disk/filler
      timbrel models push "$1" --name m --models disk 2>&1 | grep -q 'No space left' || exit 2
      rm disk/filler
    done
    for version in $(seq 50); do cmp "$1" disk/m/$version.tmbl || exit 3; done
    ls -A disk/m | wc -l)");
  const Outcome outcome =
      workspace.Run("unshare -rm bash fill.sh " + SourcePath("tests/data/format-1-mfcc.tmbl"));
  EXPECT_EQ(outcome.out, "50\n") << outcome.status << outcome.err;
}

TEST(StoredModelsTest, SvmPredictAgreesWithTheExport) {
  const Workspace workspace;
  const Outcome outcome = workspace.Run(
      "set -e; timbrel render /usr/share/sounds/sf2/TimGM6mb.sf2 --out gm --notes-per-program 1 "
      "--length 1;"
      "timbrel export model --out svm; timbrel export features gm --out data --index index; "
      "svm-predict -q data svm answers;"
      "tail -n +2 index | cut -d, -f3 | diff - answers; sort -u answers | wc -l");
  ASSERT_EQ(outcome.status, 0) << outcome.out << outcome.err;
  EXPECT_GE(std::stoi(outcome.out), 12);
}

}  // namespace
}  // namespace timbrel
