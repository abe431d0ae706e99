#ifndef TIMBREL_CLIENT_COMMANDS_CLIP_BATCH_H_
#define TIMBREL_CLIENT_COMMANDS_CLIP_BATCH_H_

#include <memory>
#include <string>
#include <vector>

#include "base/out_of_memory.h"
#include "base/status_macros.h"
#include "client/commands/service_flags.h"
#include "client/datasets/clip_reader.h"
#include "client/input/file_walker.h"
#include "client/input/ordered_pipeline.h"

namespace timbrel {

// Classifies many files, here or through a server, for a command to use the answers.
class ClipBatch {
 public:
  static absl::StatusOr<ClipBatch> Open(ServiceFlags& service, int jobs);

  Api& api() const { return *api_; }
  const v1::ModelInfo& model() const { return model_; }
  const AudioLimits& limits() const { return limits_; }
  // Every field of the requests but the audio.
  v1::ClassifyRequest& options() { return options_; }

  // For each entry from next(): use(entry, the file's bytes, its answer) on any thread, and then
  // report(entry, the result or the error) in order. Once the server has gone, the rest are
  // reported with that error. `total` is for the progress bar.
  template <typename Next, typename Use, typename Report>
  void Run(absl::string_view stage, size_t total, Next next, Use use, Report report) {
    using Entry = FileWalker::Entry;
    using Result =
        std::invoke_result_t<Use, const Entry&, const std::string&, v1::ClassifyResponse>;
    const auto answer_and_use = [&](const Entry& entry) -> Result {
      TIMBREL_RETURN_IF_ERROR(entry.status);
      v1::ClassifyRequest request = options_;
      TIMBREL_ASSIGN_OR_RETURN(*request.mutable_audio(), ReadAudioBytes(entry.path, limits_));
      TIMBREL_ASSIGN_OR_RETURN(v1::ClassifyResponse answer, api_->Classify(request));
      return use(entry, request.audio(), std::move(answer));
    };
    const auto work = [&](const Entry& entry) {
      return UnlessOutOfMemory([&] { return answer_and_use(entry); });
    };
    ProgressBar bar(false);
    size_t done = 0;
    const auto emit = [&](const Entry& entry, const Result& result) {
      Count(result.status());
      report(entry, result);
      bar.Update(stage, ++done, total);
    };
    RunInOrder(
        jobs_, [&] { return server_gone_.ok() ? next() : std::nullopt; }, work, emit);
    while (const std::optional<Entry> entry = next()) emit(*entry, Result(server_gone_));
  }

  // The same for a list.
  template <typename Use, typename Report>
  void Run(absl::string_view stage, const std::vector<FileWalker::Entry>& entries, Use use,
           Report report) {
    size_t taken = 0;
    const auto next = [&] {
      return taken < entries.size() ? std::optional(entries[taken++]) : std::nullopt;
    };
    Run(stage, entries.size(), next, use, report);
  }

  // A `use` for Run().
  static absl::StatusOr<v1::ClassifyResponse> JustTheAnswer(const FileWalker::Entry& /*entry*/,
                                                            const std::string& /*bytes*/,
                                                            v1::ClassifyResponse answer) {
    return answer;
  }

  const absl::Status& server_gone() const { return server_gone_; }
  // Not OK if any file failed, which makes the exit status 1.
  absl::Status Outcome() const;

 private:
  ClipBatch() = default;
  void Count(const absl::Status& status);

  std::unique_ptr<Api> api_;
  bool remote_ = false;
  int jobs_ = 1;
  v1::ModelInfo model_;
  AudioLimits limits_;
  v1::ClassifyRequest options_;
  absl::Status server_gone_;
  size_t done_ = 0;
  size_t failed_ = 0;
};

// Says a file's error, if it has one.
void SayFailure(const std::string& path, const absl::Status& status);
// The same, or else its answer's warnings.
void SayProblems(const std::string& path, const absl::StatusOr<v1::ClassifyResponse>& result);

absl::Status NoAudioFiles(const std::vector<std::string>& paths);
// All clips under `paths`, of which there must be one.
absl::StatusOr<std::vector<FileWalker::Entry>> ListClips(const std::vector<std::string>& paths);
// Leaves out what an earlier run wrote to `folder`, if the walk has gone down into that.
void DropClipsWithin(const std::filesystem::path& folder, std::vector<FileWalker::Entry>& clips);
// An error if a server has passed over `include_timbre`.
absl::Status RequireTimbre(const v1::ClassifyResponse& answer);
// An error unless `path` is a folder.
absl::Status RequireFolder(const std::string& path);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_CLIP_BATCH_H_
