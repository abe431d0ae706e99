#include "cli/console.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/files.h"
#include "base/staged_file.h"
#include "base/text.h"
#include "cli/flags.h"

namespace timbrel {
namespace {

constexpr absl::string_view kUsagePayload = "timbrel/usage";

std::mutex console_mutex;
bool bar_shown = false;

void ClearBar() {
  if (std::exchange(bar_shown, false)) std::fputs("\r\033[K", stderr);
}

void DrawBar(const std::string& line) {
  absl::FPrintF(stderr, "\r\033[K%s", line);
  bar_shown = true;
}

double ShareDone(size_t done, size_t total) {
  return total == 0 ? 0 : std::min(1.0, static_cast<double>(done) / static_cast<double>(total));
}

std::string BarText(double share) {
  constexpr size_t kWidth = 20;
  const auto filled = static_cast<size_t>(kWidth * share);
  return absl::StrCat("[", std::string(filled, '#'), std::string(kWidth - filled, '-'), "]");
}

}  // namespace

void Print(absl::string_view text) {
  static const bool kToTerminal = isatty(STDOUT_FILENO) != 0;
  const std::lock_guard lock(console_mutex);
  if (kToTerminal) ClearBar();
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0)
    return;
  const int error = errno;
  ClearBar();
  // A reader that has seen enough, such as `head`, is no error.
  if (error != EPIPE)
    absl::FPrintF(stderr, "timbrel: cannot write the output: %s\n",
                  std::generic_category().message(error));
  StagedFile::RemoveAllBeforeExit();
  std::_Exit(error == EPIPE ? kExitDone : kExitFailed);
}

absl::Status PrintOrSave(const std::string& path, absl::string_view bytes) {
  if (!path.empty() && path != "-") return WriteFileAtomically(path, bytes);
  Print(bytes);
  return absl::OkStatus();
}

void Say(absl::string_view message) {
  const std::lock_guard lock(console_mutex);
  ClearBar();
  absl::FPrintF(stderr, "%s\n", TerminalText(message));
}

void Warn(absl::string_view message) { Say(absl::StrCat("warning: ", message)); }

int Conclude(const absl::Status& status) {
  if (status.ok()) return kExitDone;
  Say(absl::StrCat("timbrel: ", status.message()));
  return status.GetPayload(kUsagePayload).has_value() ? kExitUsage : kExitFailed;
}

absl::Status UsageError(absl::string_view message) {
  absl::Status status = absl::InvalidArgumentError(message);
  status.SetPayload(kUsagePayload, {});
  return status;
}

ProgressBar::~ProgressBar() {
  const std::lock_guard lock(console_mutex);
  ClearBar();
}

std::string TimeLeft(double share_done, double elapsed_s) {
  constexpr double kLeastShare = 0.02;
  if (share_done < kLeastShare || elapsed_s < 1) return "";
  const double left_s = elapsed_s * (1 - share_done) / share_done;
  if (left_s < 55) return absl::StrFormat("about %.0f s left", 5 * std::ceil(left_s / 5 + 1e-9));
  return absl::StrFormat("about %.0f min left", std::round(left_s / 60));
}

bool ProgressBar::Due(absl::string_view stage) {
  static const bool kOnTerminal = isatty(STDERR_FILENO) != 0;
  const bool new_stage = stage != stage_;
  if (new_stage) stage_ = std::string(stage);
  if (!kOnTerminal) {
    if (new_stage && log_stages_) absl::FPrintF(stderr, "%s\n", TerminalText(stage));
    return false;
  }
  const auto now = std::chrono::steady_clock::now();
  if (!new_stage && now - drawn_ < std::chrono::milliseconds(50)) return false;
  drawn_ = now;
  return true;
}

void ProgressBar::Update(absl::string_view stage, size_t done, size_t total) {
  const std::lock_guard lock(console_mutex);
  if (!Due(stage)) return;
  DrawBar(absl::StrFormat(
      "%.44s %s", TerminalText(stage),
      total == 0 ? absl::StrCat(done)
                 : absl::StrFormat("%s %d/%d", BarText(ShareDone(done, total)), done, total)));
}

Progress ProgressBar::AsWhole() {
  return [this](absl::string_view stage, size_t done, size_t total) {
    const std::lock_guard lock(console_mutex);
    share_ = std::max(share_, ShareDone(done, total));
    if (!Due(stage)) return absl::OkStatus();
    const std::chrono::duration<double> elapsed = drawn_ - started_;
    DrawBar(absl::StrFormat("%s %3.0f%%  %-18s  %.30s", BarText(share_), 100 * share_,
                            TimeLeft(share_, elapsed.count()), TerminalText(stage)));
    return absl::OkStatus();
  };
}

Progress ProgressBar::AsProgress() {
  return [this](absl::string_view stage, size_t done, size_t total) {
    Update(stage, done, total);
    return absl::OkStatus();
  };
}

}  // namespace timbrel
