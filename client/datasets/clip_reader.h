#ifndef TIMBREL_CLIENT_DATASETS_CLIP_READER_H_
#define TIMBREL_CLIENT_DATASETS_CLIP_READER_H_

#include <span>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "base/parallel.h"
#include "client/datasets/dataset.h"

namespace timbrel {

// A file's bytes, or standard input's for "-". One over the limit is refused unread.
absl::StatusOr<std::string> ReadAudioBytes(const std::string& path, const AudioLimits& limits);

// Decodes one file, and says its warnings. Errors name it.
absl::StatusOr<Audio> ReadAudioFile(const std::string& path, const AudioLimits& limits);

// Goes through a data set's clips in parallel. Those that fail are listed and skipped.
class ClipReader {
 public:
  struct Options {
    AudioLimits limits;
    int threads = 1;
    bool strict = false;  // Stop at the first clip that fails.
  };

  ClipReader(const Options& options, Progress progress)
      : options_(options), progress_(std::move(progress)) {}

  // `use` gets a clip's index and its file's bytes. If it returns ABORTED, no more are read.
  absl::Status ForEachFile(const Dataset& clips,
                           absl::FunctionRef<absl::Status(size_t, absl::string_view)> use);
  // `use` gets its index and its samples.
  absl::Status ForEachClip(const Dataset& clips,
                           absl::FunctionRef<absl::Status(size_t, std::span<const float>)> use);

  // Decodes the bytes of `clip`, and says its warnings.
  absl::StatusOr<Audio> Decode(const DatasetClip& clip, absl::string_view bytes) const;

  // Where the next passes report.
  void set_progress(Progress progress) { progress_ = std::move(progress); }

  // Not OK if any clip was skipped, which makes the exit status 1.
  absl::Status Outcome() const;

 private:
  Options options_;
  Progress progress_;
  size_t skipped_ = 0;
};

// "PATH (line N)".
std::string NameClip(const DatasetClip& clip);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_CLIP_READER_H_
