#ifndef TIMBREL_AUDIO_CODECS_SNDFILE_CODEC_H_
#define TIMBREL_AUDIO_CODECS_SNDFILE_CODEC_H_

#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "audio/codecs/mono_sink.h"

namespace timbrel {

// Decodes WAV and its relatives, AIFF, CAF, AU and Ogg with libsndfile.
// `header` stands in for as many bytes at the start. UNIMPLEMENTED if the file does not open.
absl::Status DecodeWithSndfile(absl::string_view bytes, absl::string_view header, MonoSink& sink);

enum class AudioFormat { kWav16, kWavFloat, kFlac16 };

// A mono file.
absl::StatusOr<std::string> EncodeAudio(std::span<const float> samples, AudioFormat format,
                                        int sample_rate_hz = kDefaultSampleRateHz);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_SNDFILE_CODEC_H_
