#ifndef TIMBREL_BASE_CHECKSUM_H_
#define TIMBREL_BASE_CHECKSUM_H_

#include <cstdint>
#include <span>

#include "absl/strings/string_view.h"

namespace timbrel {

// CRC-32, as in gzip.
uint32_t Checksum(absl::string_view bytes);

// 64 bits that tell contents apart. Not proof against someone who wants a collision.
uint64_t Fingerprint(absl::string_view bytes);
uint64_t Fingerprint(std::span<const float> samples);

}  // namespace timbrel

#endif  // TIMBREL_BASE_CHECKSUM_H_
