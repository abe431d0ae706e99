#ifndef TIMBREL_CLIENT_INPUT_FILE_WALKER_H_
#define TIMBREL_CLIENT_INPUT_FILE_WALKER_H_

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"

namespace timbrel {

// Yields the clips under some paths in a fixed order, and holds only the names of the folders that
// it is inside. A path that was named is always yielded; in a folder, files that are plainly not
// audio are passed over.
class FileWalker {
 public:
  struct Entry {
    std::string path;
    absl::Status status;  // Not OK for a folder that cannot be read.
  };

  explicit FileWalker(const std::vector<std::string>& paths);

  std::optional<Entry> Next();

 private:
  struct Folder {
    std::filesystem::path path;
    std::filesystem::path real_path;
    std::vector<std::string> names;  // Still to visit, the next one last.
  };

  absl::Status Enter(const std::filesystem::path& path);

  std::vector<Folder> open_;
};

// Hidden files, and the folders that archivers and file servers add.
bool IsHiddenName(const std::string& name);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_INPUT_FILE_WALKER_H_
