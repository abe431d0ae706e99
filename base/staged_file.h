#ifndef TIMBREL_BASE_STAGED_FILE_H_
#define TIMBREL_BASE_STAGED_FILE_H_

#include <filesystem>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/files.h"

namespace timbrel {

// A file's whole content under a hidden name beside its path. It is removed unless it is committed.
// Errors do not name the file.
class StagedFile {
 public:
  struct Options {
    bool durable = true;           // Wait until it is on the disk.
    bool keep_attributes = false;  // Take the owner and permissions of the file at the path.
  };

  static absl::StatusOr<StagedFile> Write(const std::filesystem::path& path,
                                          absl::string_view bytes, const Options& options);

  StagedFile(StagedFile&& other) noexcept
      : path_(std::move(other.path_)),
        hidden_(std::exchange(other.hidden_, {})),
        durable_(other.durable_) {}
  ~StagedFile();

  // Gives it its path in one step.
  absl::Status Commit(IfExists if_exists) const;

  // Removes every staged file of the process, which must then end: a thread that goes on to make or
  // drop one waits for ever.
  static void RemoveAllBeforeExit();

 private:
  StagedFile(std::filesystem::path path, bool durable);

  std::filesystem::path path_;
  std::filesystem::path hidden_;
  bool durable_;
};

// ReplaceFile(), but only if the file still holds `old_bytes`, from which `bytes` were made.
absl::Status ReplaceUnchangedFile(const std::filesystem::path& path, absl::string_view old_bytes,
                                  absl::string_view bytes);

}  // namespace timbrel

#endif  // TIMBREL_BASE_STAGED_FILE_H_
