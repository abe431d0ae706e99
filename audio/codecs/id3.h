#ifndef TIMBREL_AUDIO_CODECS_ID3_H_
#define TIMBREL_AUDIO_CODECS_ID3_H_

#include <cstdint>

#include "absl/strings/match.h"
#include "audio/codecs/chunks.h"

namespace timbrel {

// The length of an ID3v2 tag's header, and of its footer if it has one.
inline constexpr size_t kId3HeaderBytes = 10;

// The value of an ID3v2 size, which is stored with seven bits to a byte.
inline uint64_t Synchsafe(uint64_t stored) {
  return (stored & 0x7F) | (stored >> 1 & 0x3F80) | (stored >> 2 & 0x1FC000) |
         (stored >> 3 & 0xFE00000);
}

// The size that a tag's header states for all that lies between it and the footer.
inline uint64_t Id3BodySize(absl::string_view tag) {
  return Synchsafe(NumberField{6, 4, true}.Read(tag));
}

// The ID3v2 tag with which `bytes` start; empty if there is none.
inline absl::string_view LeadingId3Tag(absl::string_view bytes) {
  constexpr int kHasFooter = 0x10;
  if (!absl::StartsWith(bytes, "ID3") || bytes.size() < kId3HeaderBytes) return {};
  return bytes.substr(
      0, Id3BodySize(bytes) + kId3HeaderBytes * ((bytes[5] & kHasFooter) != 0 ? 2 : 1));
}

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_ID3_H_
