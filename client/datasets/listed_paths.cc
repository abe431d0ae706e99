#include "client/datasets/listed_paths.h"

#include <algorithm>

#include "absl/strings/strip.h"
#include "base/text.h"
#include "client/datasets/csv.h"

namespace timbrel {
namespace {

namespace fs = std::filesystem;

bool Exists(const fs::path& path) {
  std::error_code error;
  return fs::exists(path, error);
}

// The same for a name and for what a CSV file keeps of it. An apostrophe in front may be the name's
// own, or a guard against spreadsheets.
std::string SpellingOf(const std::string& name) {
  return std::string(TrimSpaces(absl::StripPrefix(TerminalText(name), "'")));
}

}  // namespace

std::optional<fs::path> ListedPaths::FindSpelled(fs::path start, const fs::path& listed) {
  for (const fs::path& name : listed) {
    if (Exists(start / name)) {
      start /= name;
      continue;
    }
    const auto [names, is_new] = names_.try_emplace(start);
    std::error_code error;
    for (auto file = is_new ? fs::directory_iterator(start / ".", error) : fs::directory_iterator();
         file != fs::directory_iterator(); file.increment(error))
      names->second.emplace(SpellingOf(file->path().filename()), file->path().filename());
    const auto found = names->second.find(SpellingOf(name));
    if (found == names->second.end()) return std::nullopt;
    start /= found->second;
  }
  return start;
}

std::string ListedPaths::Resolve(const std::string& listed, bool by_classify) {
  std::string with_slashes = listed;
  std::ranges::replace(with_slashes, '\\', '/');
  if (!by_classify)
    return folder_ / (with_slashes == listed || Exists(folder_ / listed) ? listed : with_slashes);
  for (const std::string& path : {listed, with_slashes}) {
    for (const fs::path& start : {folder_, fs::path()}) {
      if (const std::optional<fs::path> found = FindSpelled(start, path)) return *found;
    }
  }
  return folder_ / listed;
}

}  // namespace timbrel
