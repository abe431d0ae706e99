#ifndef TIMBREL_CLIENT_LIBRARY_PLAYABLE_H_
#define TIMBREL_CLIENT_LIBRARY_PLAYABLE_H_

#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "audio/audio.h"

namespace timbrel {

// Whether SFZ players read this file: plain WAV or AIFF, FLAC or Ogg Vorbis, in mono or
// stereo. For most others they play silence, and say nothing. Those that read MP3 start it late.
bool IsPlayable(absl::string_view bytes, int channels);

// The audio as a WAV file, in mono if it has over two channels.
absl::StatusOr<std::string> PlayableCopy(absl::string_view bytes, const AudioLimits& limits);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_PLAYABLE_H_
