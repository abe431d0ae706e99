#ifndef TIMBREL_AUDIO_CODECS_RECORDING_H_
#define TIMBREL_AUDIO_CODECS_RECORDING_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "audio/audio.h"
#include "audio/codecs/container.h"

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

// A file's audio with all of its channels, at its own rate.
struct Recording {
  RecordingFormat format;
  std::vector<float> samples;  // Interleaved.
  Audio mono;                  // What DecodeAudio() gives.
};

// The format is the file's own if it is one of the three, and else WAV. What has no depth of its
// own, such as MP3, gets 24 bits.
absl::StatusOr<Recording> DecodeRecording(absl::string_view bytes, const AudioLimits& limits);

// Samples of up to 24 bits are written back exactly.
absl::StatusOr<std::string> EncodeRecording(std::span<const float> samples,
                                            const RecordingFormat& format);

// libsndfile's number for the format in which a copy of the file is written.
int SndfileFormatOfCopy(const RecognisedFile& file);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_RECORDING_H_
