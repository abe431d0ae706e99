#ifndef TIMBREL_AUDIO_CODECS_DECODE_H_
#define TIMBREL_AUDIO_CODECS_DECODE_H_

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "audio/audio.h"
#include "audio/codecs/mono_sink.h"
#include "audio/pcm.h"

namespace timbrel {

// Decodes a whole audio file from memory. Safe for untrusted bytes, and from any thread.
absl::StatusOr<Audio> DecodeAudio(absl::string_view bytes, const AudioLimits& limits = {},
                                  const Interrupt& interrupt = {},
                                  int sample_rate_hz = kDefaultSampleRateHz);

absl::StatusOr<Audio> DecodePcm(absl::string_view bytes, const PcmFormat& format,
                                const AudioLimits& limits = {}, const Interrupt& interrupt = {},
                                int sample_rate_hz = kDefaultSampleRateHz);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_DECODE_H_
