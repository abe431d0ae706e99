#ifndef TIMBREL_CLIENT_COMMANDS_SHARED_FLAGS_H_
#define TIMBREL_CLIENT_COMMANDS_SHARED_FLAGS_H_

#include <cstdint>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "api/json.h"
#include "cli/flags.h"
#include "client/output/output_file.h"

// Flags that mean the same in every command.
namespace timbrel {

// Sets `jobs` to the number of cores first.
void AddJobsFlag(Flags& command, int& jobs);
void AddReferencePitchFlag(Flags& command, double& a4_hz);
void AddSeedFlag(Flags& command, int64_t& seed);

// --format and --out.
class OutputFlags {
 public:
  // The first format is the default.
  void AddTo(Flags& command, std::vector<std::string> formats);

  // The one asked for, or else the one that --out ends in.
  std::string Format() const;
  absl::StatusOr<OutputFile> Open() const { return OutputFile::Open(out_); }

 private:
  std::vector<std::string> formats_;
  std::string format_;
  std::string out_;
};

// Prints `message` as one line of JSON.
absl::Status PrintAsJson(const google::protobuf::Message& message);

// "C4-C5" or "C4", with each end read by `parse`. A failure is a usage error.
absl::StatusOr<std::pair<int, int>> ParseRange(absl::string_view text,
                                               absl::StatusOr<int> (*parse)(absl::string_view));

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_SHARED_FLAGS_H_
