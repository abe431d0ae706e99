#ifndef TIMBREL_AUDIO_CODECS_FFMPEG_DECODER_H_
#define TIMBREL_AUDIO_CODECS_FFMPEG_DECODER_H_

#include "absl/status/status.h"
#include "audio/codecs/container.h"
#include "audio/codecs/mono_sink.h"

namespace timbrel {

// Decodes the default audio track of any container, if its codec is an allowed one, with FFmpeg's
// libraries, which are loaded on first need. The demuxer is the container's own and no protocol is
// allowed, so an upload cannot make FFmpeg open another file or an address.
absl::Status DecodeWithFfmpeg(const RecognisedFile& file, MonoSink& sink);

// Silences FFmpeg's log and limits its allocations, since headers can ask for tables of any size.
// Both hold for the whole process, so this is for a program's main(), before it decodes anything.
void RestrainFfmpegInThisProcess();

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_FFMPEG_DECODER_H_
