#include "tests/support/workspace.h"

#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <fstream>
#include <thread>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "base/files.h"
#include "features/pitch/notes.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

std::string UniqueName(const std::string& stem) {
  static std::atomic<int> count = 0;
  return absl::StrCat(".", stem, ++count);
}

pid_t SpawnShell(const Workspace& workspace, const std::string& command) {
  // Models that are compared must have one date, even at midnight.
  const std::string script =
      absl::StrCat("cd '", workspace.Path(""), "'; PATH='" TIMBREL_BIN_DIR "':$PATH; ",
                   "export SOURCE_DATE_EPOCH=1800000000; ", command);
  const char* arguments[] = {"bash", "-c", script.c_str(), nullptr};
  pid_t pid = 0;
  if (posix_spawnp(&pid, "bash", nullptr, nullptr, const_cast<char**>(arguments), environ) != 0)
    std::abort();
  return pid;
}

int WaitFor(pid_t pid) {
  int status = 0;
  waitpid(pid, &status, 0);
  return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

}  // namespace

std::string SourcePath(const std::string& relative) { return TIMBREL_SOURCE_DIR "/" + relative; }

std::vector<std::string> Outcome::lines() const {
  return absl::StrSplit(out, '\n', absl::SkipEmpty());
}

Workspace::Workspace() {
  std::string pattern = (std::filesystem::temp_directory_path() / "timbrel-test-XXXXXX").string();
  folder_ = mkdtemp(pattern.data());
}

Workspace::~Workspace() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Workspace::Write(const std::string& name, const std::string& bytes) const {
  std::filesystem::create_directories((folder_ / name).parent_path());
  std::ofstream(Path(name), std::ios::binary) << bytes;
  return Path(name);
}

std::string Workspace::Read(const std::string& name) const {
  return ReadFile(folder_ / name, int64_t{1} << 30).value_or("");
}

Outcome Workspace::Run(const std::string& command) const {
  const std::string out = UniqueName("out");
  const std::string err = UniqueName("err");
  const int status =
      WaitFor(SpawnShell(*this, absl::StrCat("{ ", command, "\n} </dev/null >", out, " 2>", err)));
  return {status, Read(out), Read(err)};
}

void Workspace::WriteLabelledTones(const std::string& folder, int count, double first_note) const {
  const std::pair<const char*, ToneShape> kinds[] = {
      {"hollow", {.harmonics = {1, 0, 0.6, 0, 0.4, 0, 0.3}}},
      {"plucked", {.decay_per_s = 6}},
      {"pure", {.harmonics = {1, 0.03}}}};
  for (const auto& [label, shape] : kinds) {
    for (int i = 0; i < count; ++i) {
      const double note = first_note + i;
      Write(absl::StrCat(folder, "/", label, "/", note, ".wav"),
            WavBytes(Mixed(Tone(MidiToHz(note), 0.8, shape), WhiteNoise(0.8, 1e-3, i + count))));
    }
  }
}

ServerProcess::ServerProcess(const Workspace& workspace, const std::string& flags)
    : workspace_(workspace), log_name_(UniqueName("server")) {
  pid_ = SpawnShell(workspace, absl::StrCat("TIMBREL_LISTEN=127.0.0.1:0 exec timbrel-server ",
                                            flags, " >", log_name_, " 2>&1"));
  for (int i = 0; i < 6000 && address_.empty() && Logged("error").empty(); ++i) {
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
    address_ = Logged("address");
  }
}

ServerProcess::~ServerProcess() {
  if (pid_ != 0) Stop(SIGKILL);
}

std::string ServerProcess::Logged(const std::string& field) const {
  const std::vector<std::string> parts = absl::StrSplit(log(), "\"" + field + "\":\"");
  return parts.size() < 2 ? "" : parts[1].substr(0, parts[1].find('"'));
}

int ServerProcess::Stop(int signal) {
  kill(pid_, signal);
  return WaitFor(std::exchange(pid_, 0));
}

}  // namespace timbrel
