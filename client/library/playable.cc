#include "client/library/playable.h"

#include "absl/strings/match.h"
#include "audio/codecs/chunks.h"
#include "audio/codecs/decode.h"
#include "audio/codecs/header_repair.h"
#include "audio/codecs/ogg_pages.h"
#include "audio/codecs/recording.h"
#include "base/status_macros.h"
#include "client/library/raw_tags.h"

namespace timbrel {
namespace {

// Players read the chunks in one pass, so the format must come before the samples.
bool IsPlainWav(const RecognisedFile& file) {
  const std::optional<ChunkLayout> layout = LayoutOf(file);
  if (!layout || !absl::StartsWith(file.bytes, "RIFF") ||
      FindChunk(file.bytes, *layout, "fmt ") > FindChunk(file.bytes, *layout, "data"))
    return false;
  const uint64_t tag = WavFormatTag(ChunkContent(file.bytes, *layout, "fmt "));
  return tag == kWavIntegers || tag == kWavFloats;
}

// An encoder that writes to a pipe leaves the count of samples at 0, which players take for true.
bool StatesItsLength(absl::string_view flac) {
  constexpr NumberField kSampleCount = {13, 5, true};
  constexpr uint64_t kCountBits = (uint64_t{1} << 36) - 1;
  const std::vector<absl::string_view> info = FlacBlocks(flac, FlacBlock::kStreamInfo);
  return !info.empty() && info[0].size() >= kSampleCount.offset + kSampleCount.bytes &&
         (kSampleCount.Read(info[0]) & kCountBits) > 0;
}

}  // namespace

bool IsPlayable(absl::string_view bytes, int channels) {
  using enum Container;
  constexpr size_t kOggHeadBytes = 64;
  const absl::StatusOr<RecognisedFile> file = RecogniseFile(bytes);
  if (!file.ok() || channels > 2) return false;
  if (file->bytes.size() != bytes.size() || !RepairHeader(*file).header.empty()) return false;
  if (file->container == kOgg)
    return absl::StrContains(bytes.substr(0, kOggHeadBytes), "\x01vorbis") &&
           SplitOggChain(bytes, 2).size() == 1;
  return (file->container == kFlac && StatesItsLength(bytes)) ||
         (file->container == kWav && IsPlainWav(*file)) ||
         (file->container == kAiff && bytes.substr(8, 4) == "AIFF");
}

absl::StatusOr<std::string> PlayableCopy(absl::string_view bytes, const AudioLimits& limits) {
  TIMBREL_ASSIGN_OR_RETURN(const Audio decoded, DecodeAudio(bytes, limits));
  TIMBREL_ASSIGN_OR_RETURN(RecordingFormat format, FormatOfCopy(bytes, decoded));
  const bool mixed_down = format.channels > 2;
  if (mixed_down) format.channels = 1;
  TIMBREL_ASSIGN_OR_RETURN(const auto encoder, RecordingEncoder::Create(format.AsWav()));
  const auto encode = [&](std::span<const float> block) { return encoder->Push(block); };
  if (mixed_down) {
    TIMBREL_ASSIGN_OR_RETURN(const Audio mono,
                             DecodeAudio(bytes, limits, {}, format.sample_rate_hz));
    TIMBREL_RETURN_IF_ERROR(encode(mono.samples));
  } else {
    TIMBREL_RETURN_IF_ERROR(DecodeInBlocks(bytes, limits, encode));
  }
  return encoder->Finish();
}

}  // namespace timbrel
