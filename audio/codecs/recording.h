#ifndef TIMBREL_AUDIO_CODECS_RECORDING_H_
#define TIMBREL_AUDIO_CODECS_RECORDING_H_

#include <memory>
#include <span>
#include <string>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "audio/audio.h"

namespace timbrel {

// How a recording is written: as WAV, AIFF or FLAC, in linear PCM or floats.
struct RecordingFormat {
  int sample_rate_hz;
  int channels;
  int sndfile_format;

  // With its dot.
  const char* Extension() const;
  // The same depth as WAV.
  RecordingFormat AsWav() const;
};

// The format for a copy of the file from which `decoded` came: its own if that is one of the three,
// and else WAV. What has no depth of its own, such as MP3, gets 24 bits.
absl::StatusOr<RecordingFormat> FormatOfCopy(absl::string_view bytes, const Audio& decoded);

// Gives `take` the file's frames, a block at a time: interleaved, and at the file's own rate.
absl::Status DecodeInBlocks(absl::string_view bytes, const AudioLimits& limits,
                            absl::FunctionRef<absl::Status(std::span<const float>)> take);

// Makes a file in memory, a block at a time. Samples of up to 24 bits are written back exactly.
class RecordingEncoder {
 public:
  static absl::StatusOr<std::unique_ptr<RecordingEncoder>> Create(const RecordingFormat& format);
  virtual ~RecordingEncoder() = default;

  // Whole frames, interleaved.
  virtual absl::Status Push(std::span<const float> samples) = 0;
  virtual absl::StatusOr<std::string> Finish() = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_RECORDING_H_
