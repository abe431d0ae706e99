#include "base/checksum.h"

#include <zlib.h>

namespace timbrel {

uint32_t Checksum(absl::string_view bytes) {
  return static_cast<uint32_t>(
      crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
}

uint64_t Fingerprint(absl::string_view bytes) {
  return adler32_z(1, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()) << 32 |
         Checksum(bytes);
}

uint64_t Fingerprint(std::span<const float> samples) {
  return Fingerprint(
      absl::string_view(reinterpret_cast<const char*>(samples.data()), samples.size_bytes()));
}

}  // namespace timbrel
