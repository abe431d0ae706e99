#include "audio/codecs/header_repair.h"

#include <algorithm>
#include <cstdint>
#include <optional>

#include "absl/strings/match.h"
#include "audio/codecs/chunks.h"

namespace timbrel {

HeaderRepair RepairHeader(const RecognisedFile& file) {
  const absl::string_view bytes = file.bytes;
  const std::optional<ChunkLayout> layout = LayoutOf(file);
  const std::optional<size_t> chunk =
      layout ? FindChunk(bytes, *layout, layout->audio_chunk) : std::nullopt;
  if (!chunk) return {};
  const size_t content = *chunk + layout->head_bytes();
  constexpr uint64_t kMp3Format = 0x55;
  const size_t format =
      FindChunk(bytes, *layout, "fmt ").value_or(bytes.size()) + layout->head_bytes();
  if (format + 2 <= bytes.size() &&
      NumberField{format, 2, layout->big_endian}.Read(bytes) == kMp3Format)
    return {.holds_mp3 = true, .audio_start = content};
  NumberField audio_size{*chunk + layout->name_bytes, layout->size_bytes, layout->big_endian};
  NumberField file_size{layout->name_bytes, layout->size_bytes, layout->big_endian};
  if (absl::StartsWith(bytes, "RF64")) {
    // Its sizes stand in the ds64 chunk, which comes first.
    if (!absl::StartsWith(bytes.substr(12), "ds64") || NumberField{16, 4, false}.Read(bytes) < 24)
      return {};
    file_size = {20, 8, false};
    audio_size = {28, 8, false};
  }
  const uint64_t promised = ContentSize(bytes, *layout, audio_size);
  const uint64_t present = bytes.size() - content;
  // After an audio chunk that is truly empty comes nothing, or another chunk.
  const bool left_empty = promised <= layout->audio_prefix && present > promised &&
                          !SizeOfLeadingChunk(bytes.substr(content + promised), *layout);
  if (promised <= present && !left_empty) return {};

  // 0xFFFFFFFF and 0x7FFFF000 are common, and writers round them to whole frames.
  constexpr uint64_t kLeastPlaceholder = 0x7EFF0000;
  HeaderRepair repair{std::string(bytes.substr(0, content)),
                      !left_empty && promised < kLeastPlaceholder};
  audio_size.Write(present + (layout->size_counts_head ? layout->head_bytes() : 0), repair.header);
  if (file.container != Container::kCaf)
    file_size.Write(bytes.size() - (layout->size_counts_head ? 0 : 8), repair.header);
  return repair;
}

}  // namespace timbrel
