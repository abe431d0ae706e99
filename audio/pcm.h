#ifndef TIMBREL_AUDIO_PCM_H_
#define TIMBREL_AUDIO_PCM_H_

#include <vector>

#include "absl/strings/string_view.h"

namespace timbrel {

// Interleaved little-endian samples without a container.
struct PcmFormat {
  enum class Encoding { kInt16, kInt32, kFloat32, kUint8, kInt24 };

  int rate_hz = 0;
  int channels = 1;
  Encoding encoding = Encoding::kInt16;

  size_t sample_bytes() const {
    return encoding == Encoding::kUint8   ? 1
           : encoding == Encoding::kInt16 ? 2
           : encoding == Encoding::kInt24 ? 3
                                          : 4;
  }
  size_t frame_bytes() const { return sample_bytes() * channels; }
};

// The whole samples in `bytes`, with full scale at 1.
std::vector<float> PcmToFloats(absl::string_view bytes, const PcmFormat& format);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_PCM_H_
