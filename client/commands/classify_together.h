#ifndef TIMBREL_CLIENT_COMMANDS_CLASSIFY_TOGETHER_H_
#define TIMBREL_CLIENT_COMMANDS_CLASSIFY_TOGETHER_H_

#include <string>
#include <vector>

#include "api/api.h"
#include "client/input/file_walker.h"

namespace timbrel {

// `classify --together`: prints one answer for the clips of each folder. `options` has every field
// but the audio.
absl::Status ClassifyFolders(Api& api, const std::vector<FileWalker::Entry>& clips,
                             const v1::ClassifyRequest& options, int64_t max_bytes,
                             const std::string& format, int jobs);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_CLASSIFY_TOGETHER_H_
