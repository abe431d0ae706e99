#include "base/staged_file.h"

#include <fcntl.h>
#include <linux/limits.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdio>
#include <mutex>
#include <random>
#include <set>
#include <tuple>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "base/posix_io.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

namespace fs = std::filesystem;

struct HiddenFiles {
  std::mutex mutex;
  std::set<fs::path> paths;
};

// Never destroyed, because a signal may come while the program ends.
HiddenFiles& AllHiddenFiles() {
  static auto* const kFiles = new HiddenFiles;
  return *kFiles;
}

absl::StatusOr<int> CreateHiddenFile(const fs::path& path) {
  HiddenFiles& all = AllHiddenFiles();
  const std::lock_guard lock(all.mutex);
  all.paths.insert(path);
  const int file = open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  if (file < 0) return LastError("create the file");
  return file;
}

void CopyAttributes(const fs::path& from, int file) {
  struct stat old = {};
  if (stat(from.c_str(), &old) != 0) return;
  if (fchown(file, old.st_uid, old.st_gid) != 0) std::ignore = fchown(file, -1, old.st_gid);
  fchmod(file, old.st_mode & ALLPERMS);
  std::string names(XATTR_LIST_MAX, '\0');
  names.resize(std::max<ssize_t>(0, listxattr(from.c_str(), names.data(), names.size())));
  std::string value(XATTR_SIZE_MAX, '\0');
  for (size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
    const ssize_t size = getxattr(from.c_str(), &names[at], value.data(), value.size());
    if (size >= 0) fsetxattr(file, &names[at], value.data(), size, 0);
  }
}

// FAT, and many network shares, have no hard links.
int LinkOrMove(const char* from, const char* to) {
  if (link(from, to) == 0) return 0;
  return errno == EPERM || errno == EOPNOTSUPP
             ? renameat2(AT_FDCWD, from, AT_FDCWD, to, RENAME_NOREPLACE)
             : -1;
}

bool IsSameVersion(const struct stat& a, const struct stat& b) {
  return IsSameFile(a, b) && a.st_size == b.st_size && a.st_ctim.tv_sec == b.st_ctim.tv_sec &&
         a.st_ctim.tv_nsec == b.st_ctim.tv_nsec;
}

absl::StatusOr<StagedFile> StageReplacement(const fs::path& path, absl::string_view bytes) {
  if (access(path.c_str(), W_OK) != 0) return LastError("change the file");
  std::error_code error;
  const fs::path target = fs::canonical(path, error);
  return StagedFile::Write(error ? path : target, bytes, {.keep_attributes = true});
}

}  // namespace

StagedFile::StagedFile(fs::path path, bool durable) : path_(std::move(path)), durable_(durable) {
  std::random_device random;
  hidden_ =
      FolderOf(path_) / absl::StrCat(".timbrel-", absl::Hex(random()), absl::Hex(random()), ".tmp");
}

absl::StatusOr<StagedFile> StagedFile::Write(const fs::path& path, absl::string_view bytes,
                                             const Options& options) {
  StagedFile staged(path, options.durable);
  TIMBREL_ASSIGN_OR_RETURN(const int file, CreateHiddenFile(staged.hidden_));
  const absl::Cleanup cleanup = [file] { close(file); };
  if (options.keep_attributes) CopyAttributes(path, file);
  TIMBREL_RETURN_IF_ERROR(WriteAll(file, bytes));
  if (options.durable && fsync(file) != 0) return LastError("write the file");
  return staged;
}

StagedFile::~StagedFile() {
  if (hidden_.empty()) return;
  unlink(hidden_.c_str());
  HiddenFiles& all = AllHiddenFiles();
  const std::lock_guard lock(all.mutex);
  all.paths.erase(hidden_);
}

absl::Status StagedFile::Commit(IfExists if_exists) const {
  if ((if_exists == IfExists::kReplace ? rename : LinkOrMove)(hidden_.c_str(), path_.c_str()) != 0)
    return LastError("create the file");
  if (durable_) SyncFolder(FolderOf(path_));
  return absl::OkStatus();
}

void StagedFile::RemoveAllBeforeExit() {
  HiddenFiles& all = AllHiddenFiles();
  all.mutex.lock();
  for (const fs::path& path : all.paths) unlink(path.c_str());
}

absl::Status ReplaceFile(const fs::path& path, absl::string_view bytes) {
  if (std::error_code error; fs::is_other(path, error)) return WriteScratchFile(path, bytes);
  TIMBREL_ASSIGN_OR_RETURN(const StagedFile staged, StageReplacement(path, bytes));
  return staged.Commit(IfExists::kReplace);
}

absl::Status ReplaceUnchangedFile(const fs::path& path, absl::string_view old_bytes,
                                  absl::string_view bytes) {
  if (std::error_code error; fs::is_other(path, error))
    return absl::FailedPreconditionError("it is a pipe or a device, which cannot be changed");
  TIMBREL_ASSIGN_OR_RETURN(const StagedFile staged, StageReplacement(path, bytes));
  const std::optional<struct stat> before = StatusOfFile(path);
  TIMBREL_ASSIGN_OR_RETURN(const std::string now,
                           ReadFile(path, std::max(std::ssize(old_bytes), std::ssize(bytes))));
  // A file that was named twice, as through a link, has been replaced already.
  if (now == bytes) return absl::OkStatus();
  const bool same_bytes = now == old_bytes;
  // A large file may also be saved while it is compared.
  const std::optional<struct stat> after = StatusOfFile(path);
  if (!same_bytes || !before || !after || !IsSameVersion(*before, *after))
    return absl::AbortedError(
        "the file was changed meanwhile, so it is left alone; run this again");
  return staged.Commit(IfExists::kReplace);
}

}  // namespace timbrel
