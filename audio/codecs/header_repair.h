#ifndef TIMBREL_AUDIO_CODECS_HEADER_REPAIR_H_
#define TIMBREL_AUDIO_CODECS_HEADER_REPAIR_H_

#include <string>

#include "absl/strings/string_view.h"
#include "audio/codecs/container.h"

namespace timbrel {

// A program that writes to a pipe cannot go back to fill in sizes, and leaves 0 or a huge number.
struct HeaderRepair {
  std::string header;    // Stands in for as many bytes at the file's start; empty if all is well.
  bool cut_off = false;  // The header promises more audio than there is, and means it.
  // MP3 inside WAV, which libsndfile would hand to a decoder that prints its complaints.
  bool holds_mp3 = false;
  size_t audio_start = 0;
};

// Looks at the size of the audio chunk in WAV, RIFX, RF64, Wave64, AIFF and CAF.
HeaderRepair RepairHeader(const RecognisedFile& file);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_HEADER_REPAIR_H_
