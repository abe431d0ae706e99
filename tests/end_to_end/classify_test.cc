#include <csignal>

#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

TEST(ClassifyCommandTest, ServerAndEmbeddedAgreeOnTheExamples) {
  const Workspace workspace;
  ServerProcess server(workspace);
  const std::string command = "timbrel classify --format jsonl " + SourcePath("examples");
  const Outcome remote = workspace.Run(command + " --server " + server.address());
  ASSERT_EQ(remote.status, 0) << remote.err;
  EXPECT_EQ(remote.out, workspace.Run(command).out);
  EXPECT_THAT(remote.out, testing::ContainsRegex("piano-c4.flac\",\"note\":.\"midi\":60,\"name\":"
                                                 "\"C4\"[^\n]*\"family\":.\"label\":\"piano\""));
  EXPECT_THAT(remote.out, HasSubstr("\"uncertain\":false"));
  EXPECT_EQ(server.Stop(SIGTERM), 0);
}

TEST(ClassifyCommandTest, ThePythonClientGetsTheSameAnswer) {
  const Workspace workspace;
  const ServerProcess server(workspace);
  const std::string arguments =
      SourcePath("examples/flute-a5.flac") + " --server " + server.address();
  const Outcome python = workspace.Run("/usr/bin/python3 " + SourcePath("examples/classify.py") +
                                       " " + arguments + " | python3 -m json.tool --sort-keys");
  ASSERT_THAT(python.out, HasSubstr("\"A5\"")) << python.err;
  const std::string normalise =
      " | python3 -c 'import json, sys; print(json.dumps(json.load(sys.stdin, parse_int=float), "
      "sort_keys=True))'";
  workspace.Write("python.json", python.out);
  EXPECT_EQ(workspace.Run("cat python.json" + normalise).out,
            workspace.Run("timbrel classify --format jsonl " + arguments + normalise).out);
}

TEST(ClassifyCommandTest, ABadFileDoesNotStopTheOthers) {
  const Workspace workspace;
  workspace.Write("a.wav", WavBytes(Tone(440, 0.5)));
  workspace.Write("b.wav", "");
  workspace.Write("c.wav", WavBytes(Silence(0.5)));
  const Outcome outcome =
      workspace.Run("timbrel classify a.wav b.wav missing.wav c.wav - --format jsonl < a.wav");
  EXPECT_EQ(outcome.status, 1);
  EXPECT_THAT(outcome.lines(),
              ElementsAre(HasSubstr("\"A4\""),
                          StartsWith(R"({"path":"b.wav","error":{"code":"INVALID_ARGUMENT")"),
                          HasSubstr("NOT_FOUND"), HasSubstr("\"silent\":true"),
                          StartsWith(R"({"path":"-","note")")));
  EXPECT_THAT(outcome.err, HasSubstr("b.wav: the file is empty"));
  const std::vector<std::string> csv = workspace.Run("timbrel classify . --format csv").lines();
  ASSERT_THAT(csv, ElementsAre(StartsWith("path,note,midi"), StartsWith("./a.wav,A4,69,"),
                               HasSubstr("empty"), HasSubstr("true")));
  for (const std::string& row : csv) EXPECT_EQ(std::ranges::count(row, ','), 26) << row;
  EXPECT_THAT(workspace.Run("timbrel classify a.wav").lines(),
              ElementsAre(StartsWith("NOTE"), StartsWith("A4")));
}

TEST(ClassifyCommandTest, WrongUsageHasItsOwnStatus) {
  const Workspace workspace;
  for (const char* arguments :
       {"", "juggle", "classify", "classify a --format xml", "classify a --jobs 0",
        "classify a --notes C5-C4", "classify a --families kazoo"}) {
    const Outcome outcome = workspace.Run(std::string("timbrel ") + arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    EXPECT_THAT(outcome.err, Not(IsEmpty()));
  }
  EXPECT_THAT(workspace.Run("timbrel classify --help").out, HasSubstr("Examples:"));
  for (const std::string program : {"timbrel", "timbrel-server"}) {
    EXPECT_THAT(workspace.Run(program + " --manual").out,
                testing::AllOf(HasSubstr(".TH "), HasSubstr("The longest clip")));
    EXPECT_THAT(workspace.Run(program + " --completion").out, HasSubstr("--max-seconds"));
  }
  EXPECT_THAT(workspace.Run("timbrel --version").out, StartsWith("timbrel 0."));
}

}  // namespace
}  // namespace timbrel
