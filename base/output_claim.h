#ifndef TIMBREL_BASE_OUTPUT_CLAIM_H_
#define TIMBREL_BASE_OUTPUT_CLAIM_H_

#include <sys/stat.h>

#include <atomic>
#include <filesystem>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"

namespace timbrel {

// Marks a file that this run is going to write. While the claim lasts, ReadFile() refuses that file
// under any of its names, so no command has to list its inputs to keep them safe. Thread-safe.
class OutputClaim {
 public:
  // Fails if the file has been claimed already.
  static absl::StatusOr<std::unique_ptr<OutputClaim>> Make(const std::filesystem::path& path);
  ~OutputClaim();

  // An error if a file that is about to be read is claimed.
  static absl::Status CheckInput(const struct stat& file);

  // An error if the run has tried to read the file. A batch goes on after such a failure.
  absl::Status CheckUnread() const;

 private:
  explicit OutputClaim(const std::filesystem::path& path);

  std::filesystem::path real_path_;
  std::optional<struct stat> file_;
  std::atomic<bool> read_ = false;
};

}  // namespace timbrel

#endif  // TIMBREL_BASE_OUTPUT_CLAIM_H_
