#include "cli/console.h"

#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/files.h"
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

void ProgressBar::Update(absl::string_view stage, size_t done, size_t total) {
  static const bool kOnTerminal = isatty(STDERR_FILENO) != 0;
  const std::lock_guard lock(console_mutex);
  const bool new_stage = stage != stage_;
  if (new_stage) stage_ = std::string(stage);
  if (!kOnTerminal) {
    if (new_stage && log_stages_) absl::FPrintF(stderr, "%s\n", TerminalText(stage));
    return;
  }
  const auto now = std::chrono::steady_clock::now();
  if (!new_stage && now - drawn_ < std::chrono::milliseconds(50)) return;
  drawn_ = now;
  constexpr size_t kWidth = 20;
  const size_t filled = total == 0 ? 0 : std::min(kWidth, kWidth * done / total);
  const std::string count = total == 0
                                ? absl::StrCat(done)
                                : absl::StrFormat("[%s%s] %d/%d", std::string(filled, '#'),
                                                  std::string(kWidth - filled, '-'), done, total);
  absl::FPrintF(stderr, "\r\033[K%.44s %s", TerminalText(stage), count);
  bar_shown = true;
}

Progress ProgressBar::AsProgress() {
  return [this](absl::string_view stage, size_t done, size_t total) {
    Update(stage, done, total);
    return absl::OkStatus();
  };
}

}  // namespace timbrel
