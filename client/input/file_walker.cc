#include "client/input/file_walker.h"

#include <algorithm>
#include <fstream>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "audio/codecs/container.h"

namespace timbrel {
namespace {

namespace fs = std::filesystem;

// A file named like audio is always tried, so that a broken one is reported. Any other is tried
// only if it starts like audio.
bool SeemsAudio(const fs::path& path) {
  const std::string extension = absl::AsciiStrToLower(path.extension().string());
  if (!extension.empty() &&
      absl::StrContains(
          ".wav .wave .w64 .rf64 .bwf .aif .aiff .aifc .caf .au .snd .flac .ogg .oga .opus "
          ".mp3 .m4a .aac .webm .weba .mka .wma .amr ",
          extension + " ")) {
    return true;
  }
  std::string head(4096, '\0');
  std::ifstream file(path, std::ios::binary);
  head.resize(file.read(head.data(), std::ssize(head)).gcount());
  return absl::StartsWith(head, "ID3") || RecogniseFile(head).ok();
}

}  // namespace

bool IsHiddenName(const std::string& name) {
  return name.starts_with('.') || name == "__MACOSX" || name == "@eaDir";
}

FileWalker::FileWalker(const std::vector<std::string>& paths)
    : open_{{.names = {paths.rbegin(), paths.rend()}}} {}

absl::Status FileWalker::Enter(const fs::path& path) {
  std::error_code error;
  Folder folder{.path = path, .real_path = fs::canonical(path, error)};
  // A link to a folder that is open, or to one above it, would lead here again.
  const auto leads_back = [&](const Folder& outer) {
    return !outer.real_path.empty() &&
           std::ranges::mismatch(folder.real_path, outer.real_path).in1 == folder.real_path.end();
  };
  if (!error && std::ranges::any_of(open_, leads_back)) return absl::OkStatus();
  for (fs::directory_iterator entry(path, error); !error && entry != fs::directory_iterator();
       entry.increment(error)) {
    std::string name = entry->path().filename().string();
    if (!IsHiddenName(name)) folder.names.push_back(std::move(name));
  }
  if (error)
    return absl::FailedPreconditionError(absl::StrCat("cannot read the folder: ", error.message()));
  std::ranges::sort(folder.names, std::greater());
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
    const fs::path path = open_.back().path / open_.back().names.back();
    open_.back().names.pop_back();
    std::error_code error;
    const fs::file_status status = fs::status(path, error);
    if (fs::is_directory(status) && path != "-") {
      if (absl::Status entered = Enter(path); !entered.ok()) return Entry{path.string(), entered};
    } else if (named || (!fs::is_other(status) && SeemsAudio(path))) {
      return Entry{path.string()};
    }
  }
  return std::nullopt;
}

}  // namespace timbrel
