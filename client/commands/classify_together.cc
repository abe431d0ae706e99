#include "client/commands/classify_together.h"

#include <map>

#include "absl/strings/str_cat.h"
#include "base/files.h"
#include "base/text.h"
#include "cli/console.h"
#include "client/datasets/clip_reader.h"
#include "client/input/ordered_pipeline.h"
#include "client/report/classification_format.h"

namespace timbrel {
namespace {

struct PooledFolder {
  std::string path;
  std::vector<const FileWalker::Entry*> clips;
};

// In the order of their first clips.
std::vector<PooledFolder> FoldersOf(const std::vector<FileWalker::Entry>& clips) {
  std::vector<PooledFolder> folders;
  std::map<std::filesystem::path, size_t> numbers;
  for (const FileWalker::Entry& clip : clips) {
    // An entry that is not OK is a folder itself.
    std::filesystem::path folder = clip.path;
    if (clip.status.ok()) folder = folder.has_parent_path() ? folder.parent_path() : ".";
    const auto [place, is_new] = numbers.emplace(folder.lexically_normal(), folders.size());
    if (is_new) folders.push_back({folder.string()});
    folders[place->second].clips.push_back(&clip);
  }
  return folders;
}

// Files that cannot be read count as skipped, like those that cannot be decoded.
absl::StatusOr<v1::ClassifyTogetherResponse> PoolFolder(Api& api, const PooledFolder& folder,
                                                        const v1::ClassifyRequest& options,
                                                        int64_t max_bytes) {
  std::map<size_t, absl::Status> unread;
  absl::StatusOr<v1::ClassifyTogetherResponse> result = api.ClassifyTogether(
      folder.clips.size(), [&](size_t i) -> std::optional<v1::ClassifyTogetherRequest> {
        const FileWalker::Entry& clip = *folder.clips[i];
        absl::StatusOr<std::string> bytes =
            clip.status.ok() ? ReadAudioBytes(clip.path, {.max_bytes = max_bytes}) : clip.status;
        if (!bytes.ok()) {
          unread[i] = bytes.status();
          return std::nullopt;
        }
        v1::ClassifyTogetherRequest request;
        request.set_id(ToUtf8(clip.path));
        *request.mutable_request() = options;
        request.mutable_request()->set_audio(*std::move(bytes));
        return request;
      });
  if (unread.size() == folder.clips.size()) return About(folder.clips[0]->path, unread[0]);
  if (!result.ok()) return result;
  for (const auto& [i, status] : unread) {
    result->set_num_skipped(result->num_skipped() + 1);
    v1::SkippedClip& skipped = *result->add_skipped();
    skipped.set_id(ToUtf8(folder.clips[i]->path));
    skipped.mutable_error()->set_code(static_cast<int>(status.code()));
    skipped.mutable_error()->set_message(ToUtf8(status.message()));
  }
  return result;
}

}  // namespace

absl::Status ClassifyFolders(Api& api, const std::vector<FileWalker::Entry>& clips,
                             const v1::ClassifyRequest& options, int64_t max_bytes,
                             const std::string& format, int jobs) {
  const std::vector<PooledFolder> folders = FoldersOf(clips);
  ProgressBar bar(false);
  size_t next = 0;
  size_t done = 0;
  size_t failed = 0;
  Print(PooledHeader(format));
  RunInOrder(
      jobs, [&] { return next < folders.size() ? std::optional(&folders[next++]) : std::nullopt; },
      [&](const PooledFolder* folder) { return PoolFolder(api, *folder, options, max_bytes); },
      [&](const PooledFolder* folder, const absl::StatusOr<v1::ClassifyTogetherResponse>& result) {
        Print(FormatPooled(format, folder->path, result));
        if (result.ok()) {
          failed += result->num_skipped();
          for (const v1::SkippedClip& clip : result->skipped())
            Say(absl::StrCat("error: ", clip.id(), ": ", clip.error().message()));
        } else {
          failed += folder->clips.size();
          Say(absl::StrCat("error: ", folder->path, ": ", result.status().message()));
        }
        bar.Update("classifying", done += folder->clips.size(), clips.size());
      });
  if (failed == 0) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(failed, " of ", clips.size(), " inputs failed"));
}

}  // namespace timbrel
