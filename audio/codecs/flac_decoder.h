#ifndef TIMBREL_AUDIO_CODECS_FLAC_DECODER_H_
#define TIMBREL_AUDIO_CODECS_FLAC_DECODER_H_

#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "audio/codecs/mono_sink.h"

namespace timbrel {

// Decodes FLAC with libFLAC, which unlike libsndfile takes every bit depth and unknown lengths.
absl::Status DecodeFlac(absl::string_view bytes, MonoSink& sink);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_FLAC_DECODER_H_
