#ifndef TIMBREL_AUDIO_CODECS_MP3_DECODER_H_
#define TIMBREL_AUDIO_CODECS_MP3_DECODER_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "audio/codecs/mono_sink.h"

namespace timbrel {

// Decodes MPEG audio with mpg123, directly, because through libsndfile it prints its complaints.
absl::Status DecodeMp3(absl::string_view bytes, MonoSink& sink);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_MP3_DECODER_H_
