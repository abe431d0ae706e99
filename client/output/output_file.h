#ifndef TIMBREL_CLIENT_OUTPUT_OUTPUT_FILE_H_
#define TIMBREL_CLIENT_OUTPUT_OUTPUT_FILE_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "base/output_claim.h"

namespace timbrel {

// The one way in which a command writes a file that its user has named. It replaces an earlier
// output, but no input of the run, and a recording or a model only with another of its kind.
class OutputFile {
 public:
  enum class Holds { kReport, kAudio, kModel };

  // Comes before the run reads its inputs. An empty path, or "-", is standard output.
  static absl::StatusOr<OutputFile> Open(const std::string& path, Holds holds = Holds::kReport);

  // The file is then whole, or as it was. A symbolic link is followed.
  absl::Status Write(absl::string_view bytes) const;

 private:
  OutputFile() = default;

  std::string path_;
  std::unique_ptr<OutputClaim> claim_;  // Null for standard output and for a device.
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_OUTPUT_OUTPUT_FILE_H_
