#include "base/posix_io.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <thread>

#include "absl/strings/str_cat.h"

namespace timbrel {

absl::Status LastError(absl::string_view action) {
  const int error = errno;
  // RESOURCE_EXHAUSTED would tell a client to retry.
  const absl::StatusCode code = absl::ErrnoToStatusCode(error);
  return {
      code == absl::StatusCode::kResourceExhausted ? absl::StatusCode::kFailedPrecondition : code,
      absl::StrCat("cannot ", action, ": ", std::generic_category().message(error))};
}

absl::Status WriteAll(int file, absl::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(file, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return LastError("write the file");
    bytes.remove_prefix(std::max<ssize_t>(written, 0));
  }
  return absl::OkStatus();
}

std::filesystem::path FolderOf(const std::filesystem::path& path) {
  return path.has_parent_path() ? path.parent_path() : ".";
}

std::optional<struct stat> StatusOfFile(const std::filesystem::path& path) {
  struct stat info = {};
  return stat(path.c_str(), &info) == 0 ? std::optional(info) : std::nullopt;
}

absl::StatusOr<std::shared_ptr<void>> LockFolder(const std::filesystem::path& folder) {
  constexpr auto kPause = std::chrono::milliseconds(10);
  constexpr int kMostTries = 1000;
  // NFS locks only a file that is open for writing, and so no folder. Elsewhere, reading is enough
  // for a file that another user has made.
  int file = open((folder / ".lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0 && errno == EACCES)
    file = open((folder / ".lock").c_str(), O_RDONLY | O_CREAT | O_CLOEXEC, 0666);
  if (file < 0) return LastError("lock the folder");
  std::shared_ptr<void> lock(nullptr, [file](void*) { close(file); });
  for (int tries = 0; flock(file, LOCK_EX | LOCK_NB) != 0; ++tries) {
    if (errno != EWOULDBLOCK) return LastError("lock the folder");
    if (tries == kMostTries)
      return absl::UnavailableError("another process keeps the folder locked; try again");
    std::this_thread::sleep_for(kPause);
  }
  return lock;
}

}  // namespace timbrel
