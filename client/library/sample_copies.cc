#include "client/library/sample_copies.h"

#include <algorithm>
#include <fstream>
#include <set>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/checksum.h"
#include "base/files.h"
#include "base/posix_io.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "client/datasets/clip_reader.h"
#include "client/library/playable.h"
#include "client/library/sfz_text.h"

namespace timbrel {
namespace {

namespace fs = std::filesystem;

constexpr char kCopiesEnding[] = "-samples";
constexpr char kEditedMark[] = ".edited-";
constexpr size_t kChecksumDigits = 8;

std::string PrefixOfCopy(absl::string_view bytes) {
  return absl::StrFormat("%08x-", Checksum(bytes));
}

std::string PlainStem(const fs::path& path) { return PlainSfzName(path.stem().string()); }

// A user's own file may start with eight digits too, as with a date. So a copy must also have that
// checksum or, once it has been edited, the name of one of the takes.
bool IsSampleCopy(const fs::path& path, const std::set<std::string>& stems,
                  const AudioLimits& limits) {
  const std::string stem = path.stem();
  if (stem.find_first_not_of("0123456789abcdef") != kChecksumDigits || stem[kChecksumDigits] != '-')
    return false;
  std::error_code error;
  if (!fs::canonical(fs::absolute(path, error).parent_path(), error)
           .string()
           .ends_with(kCopiesEnding))
    return false;
  if (stem.find(kEditedMark) != std::string::npos ||
      stem.starts_with(PrefixOfCopy(ReadAudioBytes(path, limits).value_or(""))))
    return true;
  if (!stems.contains(stem.substr(kChecksumDigits + 1))) return false;
  Say(absl::StrCat("left out ", path.string(), ": it is an edited copy of a take"));
  return true;
}

}  // namespace

absl::StatusOr<std::string> PlaceSample(const fs::path& sfz, const fs::path& take, int channels,
                                        const AudioLimits& limits) {
  std::error_code error;
  const fs::path folder = fs::absolute(sfz, error).parent_path();
  std::string direct =
      (fs::relative(take.parent_path(), folder, error) / take.filename()).lexically_normal();
  TIMBREL_ASSIGN_OR_RETURN(std::string bytes, ReadAudioBytes(take, limits));
  const bool playable = IsPlayable(bytes, channels);
  if (playable && !error && IsPlainSfzPath(direct)) return direct;
  fs::path name = take.filename();
  if (!playable) {
    TIMBREL_ASSIGN_OR_RETURN(bytes, PlayableCopy(bytes, limits));
    name.replace_extension(".wav");
  }
  std::string copy = absl::StrCat(PlainStem(sfz), kCopiesEnding, "/", PrefixOfCopy(bytes),
                                  PlainSfzName(name.string()));
  const fs::path path = sfz.parent_path() / copy;
  TIMBREL_RETURN_IF_ERROR(MakeFolder(path.parent_path()));
  TIMBREL_RETURN_IF_ERROR(KeepIfEdited(path, [&](absl::string_view old) { return old != bytes; }));
  TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(path, bytes));
  Say(absl::StrCat(playable ? "copied " : "converted ", take.string(), " to ", copy, ", because ",
                   playable ? "SFZ cannot hold its path" : "players do not read its format"));
  return copy;
}

void DropSampleCopies(std::vector<FileWalker::Entry>& clips, const AudioLimits& limits) {
  std::set<std::string> stems;
  for (const FileWalker::Entry& clip : clips) stems.insert(PlainStem(clip.path));
  std::vector<FileWalker::Entry> takes;
  std::ranges::copy_if(clips, std::back_inserter(takes), [&](const FileWalker::Entry& clip) {
    return !IsSampleCopy(clip.path, stems, limits);
  });
  if (!takes.empty()) clips = std::move(takes);
}

absl::Status KeepIfEdited(const fs::path& path,
                          absl::FunctionRef<bool(absl::string_view)> is_edited) {
  if (std::error_code error; !fs::is_regular_file(path, error)) return absl::OkStatus();
  // ReadFile() is for inputs, and refuses an output of the run.
  std::ifstream file(path, std::ios::binary);
  if (!file) return About(path.string(), LastError("read the file"));
  const std::string old(std::istreambuf_iterator<char>(file), {});
  if (old.empty() || !is_edited(old)) return absl::OkStatus();
  for (int number = 1;; ++number) {
    const fs::path kept = path.parent_path() / absl::StrCat(path.stem().string(), kEditedMark,
                                                            number, path.extension().string());
    absl::Status written = WriteFileAtomically(kept, old, IfExists::kFail);
    if (written.ok())
      Warn(absl::StrCat(path.string(), " may have been edited, and is kept as ", kept.string()));
    if (!absl::IsAlreadyExists(written)) return written;
  }
}

}  // namespace timbrel
