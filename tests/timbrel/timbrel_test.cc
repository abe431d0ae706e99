#include "timbrel/timbrel.h"

#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

TEST(ClientTest, TakesFilesAndSamplesHereAndThroughAServer) {
  const Workspace workspace;
  const ServerProcess server(workspace);
  const Samples tune = Joined({Tone(220, 0.5), Silence(0.1), Tone(330, 0.5)});
  for (const std::string& address : {std::string(), server.address()}) {
    const Client client = Client::Create({.server = address}).value();
    EXPECT_EQ(client.Classify(SourcePath("examples/piano-c4.flac"))->family().label(), "piano");
    v1::ClassifyRequest baroque;
    baroque.set_a4_hz(415);
    EXPECT_EQ(client.Classify({Tone(207.5, 1), 32000}, baroque)->note().name(), "A4");
    EXPECT_EQ(client.Transcribe({tune, 16000})->notes().at(1).note().name(), "E4");
    EXPECT_EQ(client.Transcribe(workspace.Write("t.wav", WavBytes(tune)))->notes_size(), 2);
    EXPECT_THAT(client.Classify("absent.wav"), FailsWith("absent.wav: "));
    EXPECT_THAT(client.Classify(workspace.Write("e.wav", "")),
                FailsWith("e.wav: the file is empty"));
    EXPECT_THAT(client.Classify({.values = tune}), FailsWith("sample_rate_hz"));
  }
  EXPECT_THAT(Client::Create({.server = server.address(), .model = "m"}), FailsWith("no model"));
}

TEST(ClientTest, ATokenMayEndInANewlineButHoldsNone) {
  const Workspace workspace;
  workspace.Write("token", "secret\n");
  const ServerProcess server(workspace, "--classify-token-file token");
  EXPECT_THAT(Client::Create({.server = server.address(), .token = "secret\n"}), IsOk());
  EXPECT_EQ(Client::Create({.server = server.address(), .token = "sec\nret"}).status(),
            absl::InvalidArgumentError("a token is one line of ASCII without spaces"));
}

TEST(ClientTest, TakesAModelFile) {
  const Client client =
      Client::Create({.model = SourcePath("tests/data/format-1-mfcc.tmbl")}).value();
  EXPECT_EQ(client.Classify({Tone(440, 1), 16000})->model(), "format-1-mfcc.tmbl");
  EXPECT_THAT(Client::Create({.model = "absent.tmbl"}), FailsWith("absent.tmbl"));
}

}  // namespace
}  // namespace timbrel
