#include <csignal>
#include <list>

#include "absl/strings/str_cat.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

TEST(ServingTest, APortInUseAndAnAbsentServerGetPlainMessages) {
  const Workspace workspace;
  ServerProcess server(workspace);
  const Outcome second = workspace.Run("timeout 20 timbrel-server --listen " + server.address());
  EXPECT_EQ(second.status, 1);
  EXPECT_THAT(second.err, HasSubstr("the port is in use"));
  EXPECT_EQ(workspace.Run("timbrel health --server " + server.address()).out, "SERVING\n");
  server.Stop(SIGTERM);
  const Outcome absent = workspace.Run("timbrel classify a.wav --server " + server.address());
  EXPECT_EQ(absent.status, 1);
  EXPECT_THAT(absent.err, StartsWith("timbrel: cannot reach a server at " + server.address()));
}

TEST(ServingTest, MutualTlsAndTokensGuardTheServer) {
  const Workspace workspace;
  ASSERT_EQ(workspace
                .Run("for name in server client stranger; do openssl req -x509 -newkey ec -pkeyopt "
                     "ec_paramgen_curve:P-256 -nodes -days 2 "
                     "-subj /CN=$name -addext subjectAltName=IP:127.0.0.1,DNS:$name.test -keyout "
                     "$name.key -out "
                     "$name.pem || exit; done;"
                     "echo user-secret > user.token; echo admin-secret > admin.token")
                .status,
            0);
  const ServerProcess server(workspace,
                             "--models store --log-level debug --tls-cert server.pem --tls-key "
                             "server.key --tls-client-ca client.pem "
                             "--classify-token-file user.token --admin-token-file admin.token");
  const auto run = [&](const std::string& command) {
    return workspace.Run(command + " --server " + server.address());
  };
  const std::string classify = "timbrel classify " + SourcePath("examples/piano-c4.flac");
  const std::string tls = " --tls-ca server.pem --tls-cert client.pem --tls-key client.key";
  for (const char* flags : {"", " --tls-ca server.pem",
                            " --tls-ca server.pem --tls-cert stranger.pem --tls-key stranger.key",
                            " --tls-ca stranger.pem --tls-cert client.pem --tls-key client.key"}) {
    EXPECT_THAT(run(classify + flags + " --token-file user.token").err, HasSubstr("cannot reach"))
        << flags;
  }
  EXPECT_THAT(run(classify + tls).err, HasSubstr("token is missing"));
  EXPECT_THAT(run("TIMBREL_TOKEN=user-secret " + classify + tls).out, HasSubstr("C4"));
  const std::string push =
      "timbrel models push " + SourcePath("tests/data/format-1-mfcc.tmbl") + " --name m" + tls;
  EXPECT_THAT(run(push + " --token-file user.token").err, HasSubstr("not change models"));
  EXPECT_EQ(run(push + " --token-file admin.token").out, "m@1\n");
  const std::string as_user = "TIMBREL_TOKEN=user-secret " + classify + tls;
  EXPECT_THAT(run(as_user + " --tls-server-name server.test").out, HasSubstr("C4"));
  EXPECT_THAT(run(as_user + " --tls-server-name other.test").err, HasSubstr("cannot reach"));
  EXPECT_THAT(server.log(), HasSubstr("model pushed"));
  EXPECT_THAT(server.log(), Not(HasSubstr("secret")));
  workspace.Write("log", server.log());
  EXPECT_EQ(workspace.Run("python3 -m json.tool --json-lines < log").status, 0);
}

TEST(ServingTest, ShardsCoverEveryFileOnce) {
  const Workspace workspace;
  const std::string classify = "timbrel classify --format jsonl " + SourcePath("examples");
  const Outcome whole = workspace.Run(classify + " | sort");
  ASSERT_THAT(whole.lines(), SizeIs(8));
  EXPECT_EQ(workspace.Run("for i in 0 1 2; do " + classify + " --shard $i/3; done | sort").out,
            whole.out);
  EXPECT_THAT(workspace.Run(classify + " --shard 2/3").lines(),
              ElementsAre(HasSubstr("flute-a5"), HasSubstr("piano-c4")));
  EXPECT_EQ(workspace.Run(classify + " --shard 3/3").status, 2);
}

class ReplicasTest : public testing::Test {
 protected:
  void SetUp() override {
    workspace_.Write("clips/0.wav", WavBytes(Tone(440, 0.3)));
    workspace_.Run("for i in $(seq 1499); do ln clips/0.wav clips/$i.wav; done");
    for (int i = 0; i < 3; ++i) replicas_.emplace_back(workspace_, "--metrics 127.0.0.1:0");
  }

  // Kills the first replica once it has answered calls, and counts the right answers.
  void ClassifyThroughAKill(const std::string& address) {
    const ServerProcess& victim = replicas_.front();
    const Outcome outcome = workspace_.Run(absl::StrCat(
        "timbrel classify clips --jobs 9 --server ", address, " > answers & client=$!\n",
        "until curl -s ", victim.Logged("metrics"),
        "/metrics | grep -q '^timbrel_model_answers_total.* [0-9][0-9]'; do kill -0 $client || "
        "exit 3; sleep 0.02; done\n",
        "kill -9 ", victim.pid(), "; wc -l < answers; wait $client && grep -c A4 answers"));
    ASSERT_EQ(outcome.status, 0) << outcome.err;
    EXPECT_LT(std::stoi(outcome.lines()[0]), 1500);
    EXPECT_EQ(outcome.lines()[1], "1500");
  }

  Workspace workspace_;
  std::list<ServerProcess> replicas_;
};

TEST_F(ReplicasTest, KillingOneLosesNoCall) {
  std::string addresses;
  for (const ServerProcess& replica : replicas_)
    absl::StrAppend(&addresses, addresses.empty() ? "" : ",", replica.address());
  ClassifyThroughAKill(addresses);
}

TEST_F(ReplicasTest, KillingOneBehindHaproxyLosesNoCall) {
  ServerProcess free_port(workspace_);
  free_port.Stop(SIGKILL);
  std::string config =
      "defaults\n mode http\n timeout connect 1s\n timeout client 60s\n timeout server 60s\n "
      "option redispatch 1\n"
      "listen timbrel\n balance roundrobin\n bind " +
      free_port.address() + " proto h2\n";
  for (const ServerProcess& replica : replicas_)
    absl::StrAppend(&config, " server s", replica.pid(), " ", replica.address(),
                    " proto h2 check inter 200ms\n");
  workspace_.Write("haproxy.cfg", config);
  ASSERT_EQ(workspace_.Run("/usr/sbin/haproxy -D -n 256 -f haproxy.cfg -p haproxy.pid").status, 0);
  ClassifyThroughAKill(free_port.address());
  workspace_.Run("kill $(cat haproxy.pid)");
}

TEST(ServingTest, ACallEndsAtItsTimeoutAndPlainServersRefuseTls) {
  const Workspace workspace;
  const ServerProcess server(workspace);
  workspace.Write("long.wav", WavBytes(WhiteNoise(120, 0.1)));
  const std::string transcribe = "timbrel transcribe long.wav --server " + server.address();
  EXPECT_THAT(workspace.Run(transcribe + " --timeout 0.02").err, HasSubstr("Deadline Exceeded"));
  EXPECT_THAT(workspace.Run(transcribe + " --tls").err, HasSubstr("cannot reach"));
}

// The stream of `listen`, which waits for its input until the test ends it.
std::string ListenToAPipe(const ServerProcess& server) {
  return "mkfifo in; timbrel listen --server " + server.address() +
         " < in & client=$!; exec 3> in; head -c 32000 /dev/zero >&3; ";
}

TEST(ServingTest, AnIdleStreamEndsAfterIdleSeconds) {
  const Workspace workspace;
  const ServerProcess server(workspace, "--idle-seconds 0.05 --metrics 127.0.0.1:0");
  const Outcome outcome = workspace.Run(ListenToAPipe(server) + "for i in $(seq 200); do curl -s " +
                                        server.Logged("metrics") +
                                        "/metrics | grep -i '^timbrel_calls_total.*cancelled' && "
                                        "break; sleep 0.1; done; exec 3>&-; wait $client");
  EXPECT_THAT(outcome.out, HasSubstr("Listen"));
  EXPECT_EQ(outcome.status, 1);
}

TEST(ServingTest, DrainingKeepsAnsweringWhileHealthSaysNo) {
  const Workspace workspace;
  const ServerProcess server(workspace, "--drain-delay 3600 --drain-seconds 0");
  const Outcome outcome = workspace.Run(
      absl::StrCat("export TIMBREL_SERVER=", server.address(), "; kill ", server.pid(),
                   "; for i in $(seq 200); do timbrel health >/dev/null || break; sleep 0.05; "
                   "done; sleep 0.5; timbrel health || timbrel classify ",
                   SourcePath("examples/piano-c4.flac")));
  EXPECT_THAT(outcome.out, HasSubstr("C4")) << outcome.err;
}

TEST(ServingTest, AQueueWithoutRoomRefusesCallsBehindTheOnlyWorker) {
  const Workspace workspace;
  workspace.Write("long.wav", WavBytes(WhiteNoise(500, 0.1)));
  for (const std::string bound : {"--queue 0", "--queue-bytes 100"}) {
    const ServerProcess server(workspace,
                               "--threads 1 --http 127.0.0.1:0 --metrics 127.0.0.1:0 " + bound);
    const std::string post = "curl -s -o /dev/null -w '%{http_code}' " + server.Logged("http");
    // One call may wait whatever its size, so it takes two.
    const std::string more = post + "/v1/classify --data-binary @long.wav & ";
    const Outcome outcome = workspace.Run(absl::StrCat(
        post, "/v1/transcribe --data-binary @long.wav & busy=$!;", "until curl -s ",
        server.Logged("metrics"),
        "/metrics | grep -q '^timbrel_calls_working 1'; do kill -0 $busy || exit; done;", more,
        more, "wait -n; kill $(jobs -p)"));
    EXPECT_THAT(outcome.out, StartsWith("429")) << bound;
  }
}

}  // namespace
}  // namespace timbrel
