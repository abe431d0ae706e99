// Loads a real timbrel-server on loopback, for a bounded number of calls, and prints tables.
// usage: timbrel-load [SOAK_CALLS [KILLS]]
#include <algorithm>
#include <atomic>
#include <chrono>
#include <csignal>
#include <thread>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "base/files.h"
#include "bench/endurance.h"
#include "cli/locks.h"
#include "client/remote/remote_api.h"
#include "tests/support/workspace.h"

namespace timbrel {
namespace {

using Stopwatch = std::chrono::steady_clock;

struct Load {
  std::string name;
  int callers;
  int calls;
  double calls_per_s = 0;  // Offered at this rate, answered or not; 0 for as fast as they return.
};

struct Served {
  double answers_per_s;
  double p50_ms;
  double p99_ms;
};

Served RunLoad(const ServerProcess& server, const v1::ClassifyRequest& request, const Load& load) {
  const std::unique_ptr<Api> api =
      Connect({.address = server.address(), .retry = false, .stream = false}).value();
  std::vector<double> milliseconds(load.calls, -1);
  std::vector<absl::StatusCode> codes(load.calls);
  const auto start = Stopwatch::now();
  ParallelFor(load.calls, load.callers, [&](size_t i) {
    if (load.calls_per_s > 0)
      std::this_thread::sleep_until(
          start + std::chrono::duration<double>(static_cast<double>(i) / load.calls_per_s));
    const auto sent = Stopwatch::now();
    codes[i] = api->Classify(request).status().code();
    if (codes[i] == absl::StatusCode::kOk)
      milliseconds[i] = std::chrono::duration<double, std::milli>(Stopwatch::now() - sent).count();
    return absl::OkStatus();
  }).IgnoreError();
  const double seconds = std::chrono::duration<double>(Stopwatch::now() - start).count();
  std::erase(milliseconds, -1);
  std::ranges::sort(milliseconds);
  const auto count = [&](absl::StatusCode code) { return std::ranges::count(codes, code); };
  const int64_t busy = count(absl::StatusCode::kResourceExhausted);
  const Served served{static_cast<double>(milliseconds.size()) / seconds,
                      milliseconds.at(milliseconds.size() / 2),
                      milliseconds.at(milliseconds.size() * 99 / 100)};
  absl::PrintF("| %s | %.0f | %.0f | %.1f | %.1f | %d | %d | %.0f | %.0f |\n", load.name,
               load.calls / seconds, served.answers_per_s, served.p50_ms, served.p99_ms, busy,
               load.calls - std::ssize(milliseconds) - busy,
               ResidentMegabytes(server.pid(), "VmRSS:"),
               ResidentMegabytes(server.pid(), "VmHWM:"));
  std::fflush(stdout);
  return served;
}

// Short calls while four callers each have ten minutes transcribed, again and again. Returns
// whether all of the long calls were answered.
bool RunBesideLongCalls(const ServerProcess& server, const v1::ClassifyRequest& request,
                        const Served& idle) {
  std::atomic<int> failed = 0;
  Served beside{};
  {
    std::vector<std::jthread> callers;
    for (int i = 0; i < 4; ++i) {
      callers.emplace_back([&](const std::stop_token& stop) {
        while (!stop.stop_requested()) failed += TranscribesLongTake(server, 600) ? 0 : 1;
      });
    }
    beside = RunLoad(server, request, {"1 caller, beside four ten-minute calls", 1, 1000, 50});
    for (std::jthread& caller : callers) caller.request_stop();
  }
  absl::PrintF("\nBeside them, its p99 is %.1f times its idle median. %d long calls failed.\n",
               beside.p99_ms / idle.p50_ms, failed.load());
  return failed == 0;
}

int RunAllLoads() {
  const Workspace workspace;
  ServerProcess server(workspace, "--threads 2");
  v1::ClassifyRequest request;
  request.set_audio(ReadFile(SourcePath("examples/cello-d3.flac"), 1 << 20).value());
  absl::PrintF(
      "| load | calls/s | answers/s | p50 ms | p99 ms | busy | other errors | MB after | peak MB "
      "|\n"
      "| --- | --- | --- | --- | --- | --- | --- | --- | --- |\n");
  const Served idle = RunLoad(server, request, {"1 caller", 1, 1000});
  const double capacity = RunLoad(server, request, {"8 callers", 8, 3000}).answers_per_s;
  RunLoad(server, request, {"64 callers", 64, 3000});
  // One worker, so that the generator has a core on which to offer that much.
  const ServerProcess small(workspace, "--threads 1");
  RunLoad(small, request,
          {"one worker, offered 5 times what two serve", 512, static_cast<int>(50 * capacity),
           5 * capacity});
  return RunBesideLongCalls(server, request, idle) ? server.Stop(SIGTERM) : 1;
}

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  std::signal(SIGPIPE, SIG_IGN);
  timbrel::TurnOffDeadlockDetection();
  int soak_calls = 1000000;
  int kills = 1000;
  if (argc > 1 && (!absl::SimpleAtoi(argv[1], &soak_calls) || soak_calls < 40)) return 2;
  if (argc > 2 && !absl::SimpleAtoi(argv[2], &kills)) return 2;
  const bool loaded = timbrel::RunAllLoads() == 0;
  const bool uploaded = timbrel::UploadLargeFiles();
  const bool soaked = timbrel::Soak(soak_calls);
  return timbrel::KillWhilePublishing(kills) && loaded && uploaded && soaked ? 0 : 1;
}
