#include "client/datasets/dataset.h"

#include "absl/strings/str_cat.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "cli/console.h"
#include "client/datasets/csv.h"
#include "client/datasets/listed_paths.h"
#include "client/datasets/manifest.h"
#include "client/datasets/nsynth.h"
#include "client/input/file_walker.h"

namespace timbrel {
namespace {

namespace fs = std::filesystem;

constexpr int64_t kMaxManifestBytes = int64_t{1} << 30;

absl::StatusOr<Dataset> ReadLabelFolders(const fs::path& root, bool labels_optional) {
  Dataset clips;
  FileWalker walker({root.string()});
  while (const std::optional<FileWalker::Entry> entry = walker.Next()) {
    TIMBREL_RETURN_IF_ERROR(About(entry->path, entry->status));
    const fs::path relative = fs::path(entry->path).lexically_relative(root);
    if (!relative.has_parent_path() && !labels_optional) continue;
    const fs::path label = relative.has_parent_path() ? *relative.begin() : relative.stem();
    clips.push_back({.path = entry->path, .labels = {.label = ToUtf8(TrimSpaces(label.string()))}});
  }
  if (clips.empty())
    return absl::InvalidArgumentError(
        "no clips in sub-folders; give a CSV manifest or a folder with one sub-folder a label");
  return clips;
}

absl::StatusOr<Dataset> ReadAnyLayout(fs::path path, const DatasetOptions& options) {
  std::error_code error;
  if (path.extension() == ".json") return ReadNsynth(path, options);
  if (fs::is_directory(path, error)) {
    if (fs::exists(path / "examples.json", error))
      return ReadNsynth(path / "examples.json", options);
    if (!fs::exists(path / "manifest.csv", error)) {
      if (!options.label_column.empty())
        return absl::InvalidArgumentError(
            "a folder's labels are its sub-folders; a label column needs a manifest");
      return ReadLabelFolders(path, options.labels_optional);
    }
    path /= "manifest.csv";
  }
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(path, kMaxManifestBytes));
  if (std::ssize(bytes) > kMaxManifestBytes)
    return absl::OutOfRangeError("the manifest is over the limit of 1 GiB");
  TIMBREL_ASSIGN_OR_RETURN(Dataset clips, ParseManifest(bytes, options));
  // Nothing in a file says which code page it is in. UTF-16 is told by its zero bytes.
  if (bytes.find('\0') == std::string::npos && !IsUtf8(bytes)) {
    Warn(path.string() +
         ": not UTF-8, so read as Windows-1252; if names look wrong, save it as UTF-8");
  }
  ListedPaths paths(path.parent_path());
  for (DatasetClip& clip : clips) clip.path = paths.Resolve(clip.path, clip.path_is_escaped);
  return clips;
}

}  // namespace

void UnifyLabels(const std::vector<Dataset*>& datasets) {
  std::vector<ClipLabels*> labels;
  for (Dataset* dataset : datasets) {
    for (DatasetClip& clip : *dataset) labels.push_back(&clip.labels);
  }
  UnifyClipLabels(labels);
}

void WarnOfLookAlikes(const Dataset& clips, const Dataset& known) {
  LookAlikeLabels seen;
  for (const DatasetClip& clip : known) seen.Add(clip.labels.label);
  for (const DatasetClip& clip : clips) {
    if (const std::optional<std::string> warning = seen.Add(clip.labels.label)) Warn(*warning);
  }
}

absl::StatusOr<Dataset> ReadDataset(const fs::path& path, const DatasetOptions& options) {
  absl::StatusOr<Dataset> clips = ReadAnyLayout(path, options);
  TIMBREL_RETURN_IF_ERROR(About(path.string(), clips.status()));
  for (DatasetClip& clip : *clips) {
    if (clip.labels.note) *clip.labels.note += 12 * options.shift_octaves;
  }
  UnifyLabels({&*clips});
  WarnOfLookAlikes(*clips);
  return clips;
}

}  // namespace timbrel
