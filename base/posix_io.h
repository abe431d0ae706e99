#ifndef TIMBREL_BASE_POSIX_IO_H_
#define TIMBREL_BASE_POSIX_IO_H_

#include <sys/stat.h>

#include <filesystem>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

// What errno says, as "cannot ACTION: cause".
absl::Status LastError(absl::string_view action);

absl::Status WriteAll(int file, absl::string_view bytes);

std::filesystem::path FolderOf(const std::filesystem::path& path);

// The status of the file that `path` leads to, if there is one.
std::optional<struct stat> StatusOfFile(const std::filesystem::path& path);

// Keeps out other threads and processes that lock the same folder, until the result is destroyed or
// the process ends in any way. UNAVAILABLE if another holds it for seconds.
absl::StatusOr<std::shared_ptr<void>> LockFolder(const std::filesystem::path& folder);

inline bool IsSameFile(const struct stat& a, const struct stat& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

}  // namespace timbrel

#endif  // TIMBREL_BASE_POSIX_IO_H_
