#ifndef TIMBREL_CLI_CONSOLE_H_
#define TIMBREL_CLI_CONSOLE_H_

#include <chrono>
#include <mutex>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "base/parallel.h"

// Results go to standard output; progress and messages go to standard error. All is thread-safe.
namespace timbrel {

// Ends the program, with a message, if standard output cannot be written.
void Print(absl::string_view text);

// To `path`, atomically, or to standard output if that is empty or "-".
absl::Status PrintOrSave(const std::string& path, absl::string_view bytes);

// One line, made safe for a terminal.
void Say(absl::string_view message);
void Warn(absl::string_view message);

// Says what went wrong, if anything, and returns the exit status.
int Conclude(const absl::Status& status);

// For wrong usage that the flags alone cannot show.
absl::Status UsageError(absl::string_view message);

// "about 3 min left"; empty while it is too early to tell.
std::string TimeLeft(double share_done, double elapsed_s);

// Draws a bar on a terminal, and clears it when it goes out of scope. A total of 0 is unknown.
// Elsewhere it names each stage once, if `log_stages`.
class ProgressBar {
 public:
  explicit ProgressBar(bool log_stages) : log_stages_(log_stages) {}
  ~ProgressBar();

  void Update(absl::string_view stage, size_t done, size_t total);
  Progress AsProgress();
  // For stages whose shares are all of one whole: a bar that never goes back, with the time left.
  Progress AsWhole();

 private:
  // Whether to draw now. Needs the console's lock.
  bool Due(absl::string_view stage);

  bool log_stages_;
  double share_ = 0;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  std::string stage_;
  std::chrono::steady_clock::time_point drawn_;
};

}  // namespace timbrel

#endif  // TIMBREL_CLI_CONSOLE_H_
