#include "audio/codecs/decode.h"

#include "absl/functional/function_ref.h"
#include "absl/strings/match.h"
#include "absl/strings/str_format.h"
#include "audio/codecs/chunks.h"
#include "audio/codecs/container.h"
#include "audio/codecs/ffmpeg_decoder.h"
#include "audio/codecs/flac_decoder.h"
#include "audio/codecs/header_repair.h"
#include "audio/codecs/mp3_decoder.h"
#include "audio/codecs/ogg_pages.h"
#include "audio/codecs/recording.h"
#include "audio/codecs/sndfile_codec.h"
#include "audio/limits.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

// `first` is the outcome of the container's own decoder. If that could not begin, FFmpeg may.
absl::Status OrWithFfmpeg(const absl::Status& first, const RecognisedFile& file, MonoSink& sink) {
  if (!absl::IsUnimplemented(first) && !(absl::IsInvalidArgument(first) && !sink.started()))
    return first;
  absl::Status second = DecodeWithFfmpeg(file, sink);
  // It has the better reason if it got to the samples, or if it is the usual decoder.
  if (sink.started() || (!second.ok() && file.container == Container::kCaf)) return second;
  if (absl::IsFailedPrecondition(second) && absl::IsUnimplemented(first)) return second;
  return absl::InvalidArgumentError(first.message());
}

absl::Status DecodeOggChain(absl::string_view bytes, MonoSink& sink) {
  constexpr size_t kMostLinks = 256;
  const std::vector<absl::string_view> links = SplitOggChain(bytes, kMostLinks + 1);
  if (links.size() > kMostLinks)
    return absl::InvalidArgumentError("the file is a chain of over 256 streams; export it as one");
  for (const absl::string_view link : links) {
    sink.EndPart();
    if (OggIsCutOff(link)) sink.MarkCutOff();
    absl::Status status =
        OrWithFfmpeg(DecodeWithSndfile(link, "", sink), {Container::kOgg, link}, sink);
    if (absl::IsInvalidArgument(status) && !sink.started() && !sink.empty()) {
      sink.MarkCutOff();
    } else if (!status.ok()) {
      return status;
    }
  }
  return absl::OkStatus();
}

// The Ogg stream that a WAV file holds under one of Vorbis's six tags; empty if it holds none.
absl::string_view OggInWav(const RecognisedFile& file) {
  if (file.container != Container::kWav) return {};
  const std::optional<ChunkLayout> layout = LayoutOf(file);
  if (!layout) return {};
  const absl::string_view format = ChunkContent(file.bytes, *layout, "fmt ");
  const absl::string_view audio = ChunkContent(file.bytes, *layout, layout->audio_chunk);
  constexpr char kVorbisTagsHighByte = 0x67;
  return format.size() >= 2 && format[1] == kVorbisTagsHighByte && absl::StartsWith(audio, "OggS")
             ? audio
             : "";
}

absl::Status DecodeRepaired(const RecognisedFile& file, MonoSink& sink) {
  if (const absl::string_view ogg = OggInWav(file); !ogg.empty()) return DecodeOggChain(ogg, sink);
  const HeaderRepair repair = RepairHeader(file);
  if (repair.holds_mp3) return DecodeMp3(file.bytes.substr(repair.audio_start), sink);
  if (repair.cut_off) sink.MarkCutOff();
  return OrWithFfmpeg(DecodeWithSndfile(file.bytes, repair.header, sink), file, sink);
}

absl::Status DecodeContainer(const RecognisedFile& file, MonoSink& sink) {
  switch (file.container) {
    case Container::kFlac:
      return OrWithFfmpeg(DecodeFlac(file.bytes, sink), file, sink);
    case Container::kMp3:
      return OrWithFfmpeg(DecodeMp3(file.bytes, sink), file, sink);
    case Container::kOgg:
      return DecodeOggChain(file.bytes, sink);
    case Container::kMp4:
    case Container::kMatroska:
    case Container::kAdts:
    case Container::kAmr:
    case Container::kAsf:
      return DecodeWithFfmpeg(file, sink);
    default:
      return DecodeRepaired(file, sink);
  }
}

// Cancelling channels are rare, so decoding those twice beats holding every clip's channels.
absl::StatusOr<Audio> DecodeToMono(absl::FunctionRef<absl::Status(MonoSink&)> decode,
                                   const AudioLimits& limits, const Interrupt& interrupt,
                                   int sample_rate_hz) {
  MonoSink sink(limits, interrupt, {}, sample_rate_hz);
  TIMBREL_RETURN_IF_ERROR(decode(sink));
  if (const std::optional<int> channel = sink.ChannelToKeep()) {
    sink = MonoSink(limits, interrupt, channel, sample_rate_hz);
    TIMBREL_RETURN_IF_ERROR(decode(sink));
  }
  return sink.Finish();
}

}  // namespace

absl::StatusOr<Audio> DecodeAudio(absl::string_view bytes, const AudioLimits& limits,
                                  const Interrupt& interrupt, int sample_rate_hz) {
  TIMBREL_RETURN_IF_ERROR(CheckSize(std::ssize(bytes), limits));
  TIMBREL_ASSIGN_OR_RETURN(const RecognisedFile file, RecogniseFile(bytes));
  return DecodeToMono([&](MonoSink& sink) { return DecodeContainer(file, sink); }, limits,
                      interrupt, sample_rate_hz);
}

absl::Status DecodeInBlocks(absl::string_view bytes, const AudioLimits& limits,
                            absl::FunctionRef<absl::Status(std::span<const float>)> take) {
  TIMBREL_ASSIGN_OR_RETURN(const RecognisedFile file, RecogniseFile(bytes));
  MonoSink sink(limits, {});
  sink.PassFramesTo(take);
  return DecodeContainer(file, sink);
}

absl::StatusOr<Audio> DecodePcm(absl::string_view bytes, const PcmFormat& format,
                                const AudioLimits& limits, const Interrupt& interrupt,
                                int sample_rate_hz) {
  TIMBREL_RETURN_IF_ERROR(CheckSize(std::ssize(bytes), limits));
  TIMBREL_RETURN_IF_ERROR(CheckLayout(format.rate_hz, format.channels, limits));
  if (bytes.empty()) return absl::InvalidArgumentError("the PCM data is empty");
  if (bytes.size() % format.frame_bytes() != 0) {
    return absl::InvalidArgumentError(absl::StrFormat(
        "%d bytes of PCM are not whole frames of %d bytes; check the channels and the encoding",
        bytes.size(), format.frame_bytes()));
  }
  const auto decode = [&](MonoSink& sink) {
    TIMBREL_RETURN_IF_ERROR(sink.Start(format.rate_hz, format.channels));
    TIMBREL_RETURN_IF_ERROR(sink.Expect(static_cast<int64_t>(bytes.size() / format.frame_bytes())));
    const size_t step = 4096 * format.frame_bytes();
    for (size_t start = 0; start < bytes.size(); start += step) {
      TIMBREL_RETURN_IF_ERROR(sink.Push(PcmToFloats(bytes.substr(start, step), format)));
    }
    return absl::OkStatus();
  };
  return DecodeToMono(decode, limits, interrupt, sample_rate_hz);
}

}  // namespace timbrel
