#include "client/library/playable.h"

#include "absl/strings/match.h"
#include "audio/codecs/chunks.h"
#include "audio/codecs/decode.h"
#include "audio/codecs/header_repair.h"
#include "audio/codecs/ogg_pages.h"
#include "audio/codecs/recording.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

bool IsPlainWav(const RecognisedFile& file) {
  constexpr uint64_t kPcm = 1;
  constexpr uint64_t kFloat = 3;
  constexpr uint64_t kExtensible = 0xFFFE;
  constexpr size_t kExtensibleTagAt = 24;
  const std::optional<ChunkLayout> layout = LayoutOf(file);
  if (!layout || !absl::StartsWith(file.bytes, "RIFF")) return false;
  const absl::string_view format = ChunkContent(file.bytes, *layout, "fmt ");
  const auto tag_at = [&](size_t at) {
    return at + 2 <= format.size() ? NumberField{at, 2, false}.Read(format) : 0;
  };
  const uint64_t tag = tag_at(tag_at(0) == kExtensible ? kExtensibleTagAt : 0);
  return tag == kPcm || tag == kFloat;
}

}  // namespace

bool IsPlayable(absl::string_view bytes, int channels) {
  using enum Container;
  constexpr size_t kOggHeadBytes = 64;
  const absl::StatusOr<RecognisedFile> file = RecogniseFile(bytes);
  if (!file.ok() || channels > 2) return false;
  if (file->container == kMp3) return true;
  if (file->bytes.size() != bytes.size() || !RepairHeader(*file).header.empty()) return false;
  if (file->container == kOgg)
    return absl::StrContains(bytes.substr(0, kOggHeadBytes), "\x01vorbis") &&
           SplitOggChain(bytes, 2).size() == 1;
  return file->container == kFlac || (file->container == kWav && IsPlainWav(*file)) ||
         (file->container == kAiff && bytes.substr(8, 4) == "AIFF");
}

absl::StatusOr<std::string> PlayableCopy(absl::string_view bytes, const AudioLimits& limits) {
  TIMBREL_ASSIGN_OR_RETURN(const Recording recording, DecodeRecording(bytes, limits));
  RecordingFormat format = recording.format.AsWav();
  if (format.channels <= 2) return EncodeRecording(recording.samples, format);
  format.channels = 1;
  TIMBREL_ASSIGN_OR_RETURN(const Audio mono, DecodeAudio(bytes, limits, {}, format.sample_rate_hz));
  return EncodeRecording(mono.samples, format);
}

}  // namespace timbrel
