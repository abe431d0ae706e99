#ifndef TIMBREL_CLIENT_DATASETS_LISTED_PATHS_H_
#define TIMBREL_CLIENT_DATASETS_LISTED_PATHS_H_

#include <filesystem>
#include <map>
#include <optional>
#include <string>

namespace timbrel {

// Finds the files that a manifest names, however it spells them.
class ListedPaths {
 public:
  explicit ListedPaths(std::filesystem::path manifest_folder)
      : folder_(std::move(manifest_folder)) {}

  // A path may have Windows' backslashes. One that `classify` wrote starts from where that ran, and
  // has lost the spaces at its ends and had its control characters and foreign bytes spelled out.
  std::string Resolve(const std::string& listed, bool by_classify);

 private:
  // The file under `start` whose path `classify` writes as `listed`.
  std::optional<std::filesystem::path> FindSpelled(std::filesystem::path start,
                                                   const std::filesystem::path& listed);

  std::filesystem::path folder_;
  // For each folder that was searched, its files' names by their spellings.
  std::map<std::filesystem::path, std::map<std::string, std::string>> names_;
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_LISTED_PATHS_H_
