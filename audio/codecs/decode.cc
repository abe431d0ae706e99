#include "audio/codecs/decode.h"

#include "absl/functional/function_ref.h"
#include "absl/strings/str_format.h"
#include "audio/codecs/container.h"
#include "audio/codecs/ffmpeg_decoder.h"
#include "audio/codecs/flac_decoder.h"
#include "audio/codecs/header_repair.h"
#include "audio/codecs/mp3_decoder.h"
#include "audio/codecs/sndfile_codec.h"
#include "audio/limits.h"
#include "base/status_macros.h"

namespace timbrel {
namespace {

// The last page of a whole Ogg stream is complete, and says that it is the last.
bool OggIsCutOff(absl::string_view bytes) {
  constexpr size_t kPageHead = 27;
  const absl::string_view page = bytes.substr(bytes.rfind("OggS"));
  if (page.size() < kPageHead || (page[5] & 4) == 0) return true;
  const auto segments = static_cast<uint8_t>(page[kPageHead - 1]);
  size_t size = kPageHead + segments;
  for (const char length : page.substr(kPageHead, segments)) size += static_cast<uint8_t>(length);
  return page.size() < size;
}

absl::Status DecodeRepaired(const RecognisedFile& file, MonoSink& sink) {
  const HeaderRepair repair = RepairHeader(file);
  if (repair.holds_mp3) return DecodeMp3(file.bytes.substr(repair.audio_start), sink);
  if (repair.cut_off || (file.container == Container::kOgg && OggIsCutOff(file.bytes)))
    sink.MarkCutOff();
  absl::Status status = DecodeWithSndfile(file.bytes, repair.header, sink);
  if (!absl::IsUnimplemented(status)) return status;
  // libsndfile knows no AAC.
  return file.container == Container::kCaf ? DecodeWithFfmpeg(file, sink)
                                           : absl::InvalidArgumentError(status.message());
}

absl::Status DecodeContainer(const RecognisedFile& file, MonoSink& sink) {
  switch (file.container) {
    case Container::kFlac:
      return DecodeFlac(file.bytes, sink);
    case Container::kMp3:
      return DecodeMp3(file.bytes, sink);
    case Container::kMp4:
    case Container::kMatroska:
    case Container::kAdts:
      return DecodeWithFfmpeg(file, sink);
    default:
      return DecodeRepaired(file, sink);
  }
}

// Cancelling channels are rare, so decoding those twice beats holding every clip's channels.
absl::StatusOr<Audio> DecodeToMono(absl::FunctionRef<absl::Status(MonoSink&)> decode,
                                   const AudioLimits& limits, const Interrupt& interrupt) {
  MonoSink sink(limits, interrupt);
  TIMBREL_RETURN_IF_ERROR(decode(sink));
  if (const std::optional<int> channel = sink.ChannelToKeep()) {
    sink = MonoSink(limits, interrupt, channel);
    TIMBREL_RETURN_IF_ERROR(decode(sink));
  }
  return sink.Finish();
}

}  // namespace

absl::StatusOr<Audio> DecodeAudio(absl::string_view bytes, const AudioLimits& limits,
                                  const Interrupt& interrupt) {
  TIMBREL_RETURN_IF_ERROR(CheckSize(std::ssize(bytes), limits));
  TIMBREL_ASSIGN_OR_RETURN(const RecognisedFile file, RecogniseFile(bytes));
  return DecodeToMono([&](MonoSink& sink) { return DecodeContainer(file, sink); }, limits,
                      interrupt);
}

absl::StatusOr<Audio> DecodePcm(absl::string_view bytes, const PcmFormat& format,
                                const AudioLimits& limits, const Interrupt& interrupt) {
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
  return DecodeToMono(decode, limits, interrupt);
}

}  // namespace timbrel
