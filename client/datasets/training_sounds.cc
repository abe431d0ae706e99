#include "client/datasets/training_sounds.h"

#include <filesystem>
#include <set>

#include "audio/codecs/decode.h"
#include "audio/excerpt.h"
#include "base/files.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "client/datasets/clip_reader.h"
#include "client/datasets/manifest.h"
#include "client/input/file_walker.h"

namespace timbrel {
namespace {

// Empty unless credits.csv is there.
absl::StatusOr<std::set<std::filesystem::path>> FilesKeptForTests(
    const std::filesystem::path& folder) {
  constexpr int64_t kMaxCreditsBytes = 1 << 24;
  std::set<std::filesystem::path> kept;
  const std::filesystem::path credits = folder / "credits.csv";
  const absl::StatusOr<std::string> bytes = ReadFile(credits, kMaxCreditsBytes);
  if (absl::IsNotFound(bytes.status())) return kept;
  const absl::StatusOr<Dataset> rows =
      bytes.ok() ? ParseManifest(*bytes, {.label_column = "use"}) : bytes.status();
  TIMBREL_RETURN_IF_ERROR(
      About(credits.string() + ", which must give each `file` its `use`", rows.status()));
  for (const DatasetClip& row : *rows) {
    if (FoldCase(row.labels.label) == "test") kept.insert((folder / row.path).lexically_normal());
  }
  return kept;
}

absl::StatusOr<std::string> ReadAudibleFile(const FileWalker::Entry& entry) {
  TIMBREL_RETURN_IF_ERROR(entry.status);
  TIMBREL_ASSIGN_OR_RETURN(std::string bytes, ReadAudioBytes(entry.path, {}));
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeAudio(bytes));
  if (PeakPower(audio.samples) < kSilentPower)
    return absl::InvalidArgumentError("the file is silent");
  return bytes;
}

}  // namespace

absl::StatusOr<std::vector<std::string>> ReadTrainingSounds(const std::string& folder) {
  std::error_code error;
  if (!std::filesystem::is_directory(folder, error))
    return About(folder, absl::NotFoundError("there is no such folder"));
  TIMBREL_ASSIGN_OR_RETURN(const auto kept_for_tests, FilesKeptForTests(folder));
  std::vector<std::string> files;
  FileWalker walker({folder});
  while (const std::optional<FileWalker::Entry> entry = walker.Next()) {
    if (kept_for_tests.contains(std::filesystem::path(entry->path).lexically_normal())) continue;
    absl::StatusOr<std::string> bytes = ReadAudibleFile(*entry);
    TIMBREL_RETURN_IF_ERROR(About(entry->path, bytes.status()));
    files.push_back(*std::move(bytes));
  }
  if (files.empty())
    return About(folder, absl::NotFoundError("found no audio files to train with"));
  return files;
}

}  // namespace timbrel
