#include "client/input/file_walker.h"

#include <dirent.h>

#include <algorithm>
#include <cerrno>

#include "absl/strings/str_cat.h"
#include "client/input/file_kinds.h"

namespace timbrel {

namespace fs = std::filesystem;

bool IsHiddenName(const std::string& name) {
  return name.starts_with('.') || name == "__MACOSX" || name == "@eaDir";
}

FileWalker::FileWalker(const std::vector<std::string>& paths) : open_(1), arguments_(paths.size()) {
  for (auto path = paths.rbegin(); path != paths.rend(); ++path) open_[0].names.push_back({*path});
}

absl::Status FileWalker::Enter(const fs::path& path) {
  std::error_code error;
  Folder folder{.prefix = (path / "").string(), .real_path = fs::canonical(path, error)};
  // A link to a folder that is open, or to one above it, would lead here again.
  const auto leads_back = [&](const Folder& outer) {
    return !outer.real_path.empty() &&
           std::ranges::mismatch(folder.real_path, outer.real_path).in1 == folder.real_path.end();
  };
  if (!error && std::ranges::any_of(open_, leads_back)) return absl::OkStatus();
  // std::filesystem would take a path apart for every file, which a large library feels.
  DIR* listing = opendir(path.c_str());
  while (listing != nullptr) {
    errno = 0;
    const dirent* entry = readdir(listing);
    if (entry == nullptr) break;
    Name name{entry->d_name, entry->d_type == DT_REG};
    if (!IsHiddenName(name.text)) folder.names.push_back(std::move(name));
  }
  const int fault = errno;
  if (listing != nullptr) closedir(listing);
  if (fault != 0)
    return absl::FailedPreconditionError(
        absl::StrCat("cannot read the folder: ", std::generic_category().message(fault)));
  std::ranges::sort(folder.names, std::greater(), &Name::text);
  open_.push_back(std::move(folder));
  return absl::OkStatus();
}

std::optional<FileWalker::Entry> FileWalker::Next() {
  while (!open_.empty()) {
    if (open_.back().names.empty()) {
      open_.pop_back();
      continue;
    }
    const bool named = open_.size() == 1;
    const bool plain_file = open_.back().names.back().plain_file;
    Entry entry{open_.back().prefix + open_.back().names.back().text};
    open_.back().names.pop_back();
    entry.own_part = named ? entry.path.rfind('/') + 1 : open_[1].prefix.size();
    entry.argument = arguments_ - 1 - open_[0].names.size();
    std::error_code error;
    const fs::file_status status =
        plain_file ? fs::file_status(fs::file_type::regular) : fs::status(entry.path, error);
    if (fs::is_directory(status) && entry.path != "-") {
      entry.status = Enter(entry.path);
      if (!entry.status.ok()) return entry;
    } else if (named || (!fs::is_other(status) && SeemsAudio(entry.path))) {
      return entry;
    }
  }
  return std::nullopt;
}

}  // namespace timbrel
