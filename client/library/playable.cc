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
  const std::optional<ChunkLayout> layout = LayoutOf(file);
  if (!layout || !absl::StartsWith(file.bytes, "RIFF")) return false;
  const uint64_t tag = WavFormatTag(ChunkContent(file.bytes, *layout, "fmt "));
  return tag == kWavIntegers || tag == kWavFloats;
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
