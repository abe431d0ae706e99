#include "client/output/output_file.h"

#include <unistd.h>

#include <filesystem>

#include "absl/strings/match.h"
#include "base/files.h"
#include "base/posix_io.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "client/input/file_kinds.h"

namespace timbrel {
namespace {

// /dev/stdout leads to the file into which the shell has redirected, which may have more in it.
bool IsStandardOutput(const std::string& path) {
  if (path.empty() || path == "-") return true;
  const std::optional<struct stat> file = StatusOfFile(path);
  struct stat output = {};
  std::error_code error;
  return std::filesystem::is_symlink(path, error) && file && fstat(STDOUT_FILENO, &output) == 0 &&
         IsSameFile(*file, output);
}

absl::Status CheckKind(const std::string& path, OutputFile::Holds holds) {
  using enum OutputFile::Holds;
  if (holds != kAudio && HoldsRecording(path))
    return absl::FailedPreconditionError(
        "it is a recording, and the output would replace it; write to another file");
  if (holds != kModel && HoldsModel(path))
    return absl::FailedPreconditionError(
        "it is a model, and the output would replace it; write to another file");
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<OutputFile> OutputFile::Open(const std::string& path, Holds holds) {
  OutputFile output;
  if (IsStandardOutput(path)) return output;
  output.path_ = path;
  if (std::error_code error; std::filesystem::is_other(path, error)) return output;
  TIMBREL_RETURN_IF_ERROR(CheckWritable(path));
  TIMBREL_RETURN_IF_ERROR(About(path, CheckKind(path, holds)));
  absl::StatusOr<std::unique_ptr<OutputClaim>> claim = OutputClaim::Make(path);
  TIMBREL_RETURN_IF_ERROR(About(path, claim.status()));
  output.claim_ = *std::move(claim);
  return output;
}

absl::Status OutputFile::Write(absl::string_view bytes) const {
  if (path_.empty() && absl::StrContains(bytes, '\0') && isatty(STDOUT_FILENO) != 0)
    return UsageError("this format is binary; give --out FILE");
  if (!claim_) return PrintOrSave(path_, bytes);
  TIMBREL_RETURN_IF_ERROR(About(path_, claim_->CheckUnread()));
  return StatusOfFile(path_) ? About(path_, ReplaceFile(path_, bytes))
                             : WriteFileAtomically(path_, bytes);
}

}  // namespace timbrel
