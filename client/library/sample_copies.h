#ifndef TIMBREL_CLIENT_LIBRARY_SAMPLE_COPIES_H_
#define TIMBREL_CLIENT_LIBRARY_SAMPLE_COPIES_H_

#include <filesystem>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "audio/audio.h"
#include "client/input/file_walker.h"

namespace timbrel {

// The copies that an SFZ instrument has of the takes that players cannot read, or whose paths its
// file cannot hold. They lie in NAME-samples/, each named by its checksum and its take.

// The path from the folder of the file `sfz`, of the take or of a copy that players can find and
// read.
absl::StatusOr<std::string> PlaceSample(const std::filesystem::path& sfz,
                                        const std::filesystem::path& take, int channels,
                                        const AudioLimits& limits);

// Leaves out the copies that any earlier run has made, unless there is nothing else.
void DropSampleCopies(std::vector<FileWalker::Entry>& clips, const AudioLimits& limits);

// Comes before `path` is replaced. If that holds a user's edits, it is kept beside itself as
// NAME.edited-N.ENDING, with a warning.
absl::Status KeepIfEdited(const std::filesystem::path& path,
                          absl::FunctionRef<bool(absl::string_view)> is_edited);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_SAMPLE_COPIES_H_
