#ifndef TIMBREL_SERVER_REQUEST_AUDIO_H_
#define TIMBREL_SERVER_REQUEST_AUDIO_H_

#include "absl/status/statusor.h"
#include "audio/codecs/decode.h"
#include "base/status_macros.h"
#include "timbrel/v1/audio.pb.h"

namespace timbrel {

inline absl::StatusOr<PcmFormat> PcmFormatOf(const v1::RawPcm& pcm) {
  if (pcm.sample_rate_hz() == 0)
    return absl::InvalidArgumentError("raw PCM needs its sample_rate_hz");
  if (!v1::PcmEncoding_IsValid(pcm.encoding()))
    return absl::InvalidArgumentError("the PCM encoding is unknown");
  PcmFormat format{.rate_hz = pcm.sample_rate_hz(),
                   .channels = pcm.channels() == 0 ? 1 : pcm.channels()};
  if (pcm.encoding() == v1::PCM_ENCODING_S24LE) format.encoding = PcmFormat::Encoding::kInt24;
  if (pcm.encoding() == v1::PCM_ENCODING_S32LE) format.encoding = PcmFormat::Encoding::kInt32;
  if (pcm.encoding() == v1::PCM_ENCODING_F32LE) format.encoding = PcmFormat::Encoding::kFloat32;
  if (pcm.encoding() == v1::PCM_ENCODING_U8) format.encoding = PcmFormat::Encoding::kUint8;
  return format;
}

// The audio of any request that has the fields `audio` and `pcm`.
template <typename Request>
absl::StatusOr<Audio> DecodeRequest(const Request& request, const AudioLimits& limits,
                                    const Interrupt& interrupt) {
  if (request.has_audio()) return DecodeAudio(request.audio(), limits, interrupt);
  if (!request.has_pcm())
    return absl::InvalidArgumentError("the request has no audio; set `audio` or `pcm`");
  TIMBREL_ASSIGN_OR_RETURN(const PcmFormat format, PcmFormatOf(request.pcm()));
  return DecodePcm(request.pcm().data(), format, limits, interrupt);
}

// Fills the fields `audio` and `warnings` of any response.
template <typename Response>
void ReportAudio(const Audio& audio, Response& response) {
  response.mutable_audio()->set_duration_s(audio.duration_s());
  response.mutable_audio()->set_sample_rate_hz(audio.source_rate_hz);
  response.mutable_audio()->set_channels(audio.source_channels);
  for (const std::string& warning : audio.warnings) response.add_warnings(warning);
}

}  // namespace timbrel

#endif  // TIMBREL_SERVER_REQUEST_AUDIO_H_
