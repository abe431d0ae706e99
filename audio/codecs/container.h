#ifndef TIMBREL_AUDIO_CODECS_CONTAINER_H_
#define TIMBREL_AUDIO_CODECS_CONTAINER_H_

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

enum class Container {
  kWav,
  kWave64,
  kAiff,
  kCaf,
  kAu,
  kOgg,
  kFlac,
  kMp3,
  kMp4,
  kMatroska,
  kAdts,
  kAmr,
  kAsf
};

struct RecognisedFile {
  Container container;
  absl::string_view bytes;  // Without the ID3 tags in front.
};

// Recognises a file by its content. For anything but audio, the error says what it seems to be.
absl::StatusOr<RecognisedFile> RecogniseFile(absl::string_view bytes);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_CONTAINER_H_
