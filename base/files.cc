#include "base/files.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "base/output_claim.h"
#include "base/posix_io.h"
#include "base/staged_file.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

namespace fs = std::filesystem;

absl::Status WriteByRename(const fs::path& path, absl::string_view bytes, IfExists if_exists,
                           bool durable) {
  // A device or a pipe, such as /dev/stdout, must not be replaced.
  if (std::error_code error; if_exists == IfExists::kReplace && fs::is_other(path, error)) {
    const int file = open(path.c_str(), O_WRONLY | O_CLOEXEC);
    if (file < 0) return LastError("create the file");
    const absl::Cleanup cleanup = [file] { close(file); };
    return WriteAll(file, bytes);
  }
  TIMBREL_ASSIGN_OR_RETURN(const StagedFile staged,
                           StagedFile::Write(path, bytes, {.durable = durable}));
  return staged.Commit(if_exists);
}

}  // namespace

absl::StatusOr<std::string> ReadFile(const fs::path& path, int64_t max_bytes) {
  const int file = path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (file < 0) return LastError("open the file");
  const absl::Cleanup cleanup = [file] { close(file); };
  struct stat info = {};
  fstat(file, &info);
  TIMBREL_RETURN_IF_ERROR(OutputClaim::CheckInput(info));
  std::string bytes;
  int64_t size = 0;
  while (size <= max_bytes) {
    if (size == std::ssize(bytes))
      bytes.resize(std::min(max_bytes, std::max({int64_t{info.st_size}, 2 * size, int64_t{4096}})) +
                   1);
    const ssize_t count = read(file, &bytes[size], bytes.size() - size);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return LastError("read the file");
    size += std::max<ssize_t>(count, 0);
  }
  bytes.resize(size);
  return bytes;
}

absl::Status WriteFileAtomically(const fs::path& path, absl::string_view bytes,
                                 IfExists if_exists) {
  return About(path.string(), WriteByRename(path, bytes, if_exists, /*durable=*/true));
}

absl::Status WriteScratchFile(const fs::path& path, absl::string_view bytes) {
  return About(path.string(), WriteByRename(path, bytes, IfExists::kReplace, /*durable=*/false));
}

absl::Status CheckWritable(const fs::path& path) {
  if (std::error_code ignored; fs::is_directory(path, ignored)) {
    return absl::InvalidArgumentError(absl::StrCat(path.string(), ": is a folder; name a file"));
  }
  return access(FolderOf(path).c_str(), W_OK) == 0
             ? absl::OkStatus()
             : About(path.string(), LastError("create the file"));
}

absl::Status MakeFolder(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (!error) return absl::OkStatus();
  return absl::FailedPreconditionError(
      absl::StrCat(path.string(), ": cannot create the folder: ", error.message()));
}

void SyncFolder(const fs::path& path) {
  const int folder = open(path.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

absl::Status About(absl::string_view what, const absl::Status& status) {
  return status.ok() ? status
                     : absl::Status(status.code(), absl::StrCat(what, ": ", status.message()));
}

}  // namespace timbrel
