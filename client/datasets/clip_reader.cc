#include "client/datasets/clip_reader.h"

#include <atomic>

#include "absl/strings/str_cat.h"
#include "audio/codecs/decode.h"
#include "audio/limits.h"
#include "base/files.h"
#include "base/out_of_memory.h"
#include "base/status_macros.h"
#include "cli/console.h"

namespace timbrel {
namespace {

absl::StatusOr<Audio> DecodeAndWarn(const std::string& name, absl::string_view bytes,
                                    const AudioLimits& limits) {
  TIMBREL_ASSIGN_OR_RETURN(Audio audio, DecodeAudio(bytes, limits));
  for (const std::string& warning : audio.warnings) Warn(absl::StrCat(name, ": ", warning));
  return audio;
}

}  // namespace

absl::StatusOr<std::string> ReadAudioBytes(const std::string& path, const AudioLimits& limits) {
  std::error_code error;
  const auto size = static_cast<int64_t>(std::filesystem::file_size(path, error));
  if (!error) TIMBREL_RETURN_IF_ERROR(CheckSize(size, limits));
  TIMBREL_ASSIGN_OR_RETURN(std::string bytes, ReadFile(path, limits.max_bytes));
  TIMBREL_RETURN_IF_ERROR(CheckSize(std::ssize(bytes), limits));
  return bytes;
}

absl::StatusOr<Audio> ReadAudioFile(const std::string& path, const AudioLimits& limits) {
  const absl::StatusOr<std::string> bytes = ReadAudioBytes(path, limits);
  absl::StatusOr<Audio> audio = bytes.ok() ? DecodeAndWarn(path, *bytes, limits) : bytes.status();
  TIMBREL_RETURN_IF_ERROR(About(path, audio.status()));
  return audio;
}

std::string NameClip(const DatasetClip& clip) {
  return clip.line > 0 ? absl::StrCat(clip.path, " (line ", clip.line, ")") : clip.path;
}

absl::StatusOr<Audio> ClipReader::Decode(const DatasetClip& clip, absl::string_view bytes) const {
  return DecodeAndWarn(NameClip(clip), bytes, options_.limits);
}

absl::Status ClipReader::ForEachFile(
    const Dataset& clips, absl::FunctionRef<absl::Status(size_t, absl::string_view)> use) {
  std::vector<absl::Status> outcomes(clips.size());
  std::atomic<size_t> done = 0;
  TIMBREL_RETURN_IF_ERROR(ParallelFor(clips.size(), options_.threads, [&](size_t i) {
    const auto read_and_use = [&] {
      TIMBREL_ASSIGN_OR_RETURN(const auto bytes, ReadAudioBytes(clips[i].path, options_.limits));
      return use(i, bytes);
    };
    outcomes[i] = About(NameClip(clips[i]), UnlessOutOfMemory(read_and_use));
    if (options_.strict || absl::IsAborted(outcomes[i])) TIMBREL_RETURN_IF_ERROR(outcomes[i]);
    return progress_ ? progress_("listening to the clips", ++done, clips.size()) : absl::OkStatus();
  }));
  for (const absl::Status& outcome : outcomes) {
    if (outcome.ok()) continue;
    Say(absl::StrCat("skipped ", outcome.message()));
    ++skipped_;
  }
  return absl::OkStatus();
}

absl::Status ClipReader::ForEachClip(
    const Dataset& clips, absl::FunctionRef<absl::Status(size_t, std::span<const float>)> use) {
  return ForEachFile(clips, [&](size_t i, absl::string_view bytes) {
    TIMBREL_ASSIGN_OR_RETURN(const Audio audio, Decode(clips[i], bytes));
    return use(i, audio.samples);
  });
}

absl::Status ClipReader::Outcome() const {
  if (skipped_ == 0) return absl::OkStatus();
  return absl::InvalidArgumentError(absl::StrCat(
      "done, but ", skipped_, skipped_ == 1 ? " clip was" : " clips were", " skipped"));
}

}  // namespace timbrel
