#include "audio/codecs/header_repair.h"

#include <algorithm>
#include <cstdint>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"

namespace timbrel {
namespace {

// How a container lays out its chunks: a name, a size and the content.
struct ChunkLayout {
  size_t first_chunk;
  size_t name_bytes;
  size_t size_bytes;
  bool big_endian;
  bool size_counts_head;
  size_t alignment;
  absl::string_view audio_chunk;
  size_t audio_prefix;  // Bytes in the audio chunk before its samples.

  size_t head_bytes() const { return name_bytes + size_bytes; }
};

std::optional<ChunkLayout> LayoutOf(const RecognisedFile& file) {
  switch (file.container) {
    case Container::kWav:
      return ChunkLayout{12, 4, 4, absl::StartsWith(file.bytes, "RIFX"), false, 2, "data", 0};
    case Container::kWave64:
      return ChunkLayout{40, 16, 8, false, true, 8, "data", 0};
    case Container::kAiff:
      return ChunkLayout{12, 4, 4, true, false, 2, "SSND", 8};
    case Container::kCaf:
      return ChunkLayout{8, 4, 8, true, false, 1, "data", 4};
    default:
      return std::nullopt;
  }
}

struct SizeField {
  size_t offset;
  size_t bytes;
  bool big_endian;

  size_t Position(size_t significance) const {
    return offset + (big_endian ? bytes - 1 - significance : significance);
  }

  uint64_t Read(absl::string_view file) const {
    uint64_t value = 0;
    for (size_t i = 0; i < bytes; ++i)
      value |= uint64_t{static_cast<uint8_t>(file[Position(i)])} << 8 * i;
    return value;
  }

  void Write(uint64_t value, std::string& file) const {
    for (size_t i = 0; i < bytes; ++i) file[Position(i)] = static_cast<char>(value >> 8 * i);
  }
};

uint64_t ContentSize(absl::string_view file, const ChunkLayout& layout, const SizeField& field) {
  const uint64_t size = field.Read(file);
  return layout.size_counts_head ? size - std::min<uint64_t>(size, layout.head_bytes()) : size;
}

// Where the first chunk of that name starts.
std::optional<size_t> FindChunk(absl::string_view file, const ChunkLayout& layout,
                                absl::string_view name) {
  for (size_t at = layout.first_chunk; at + layout.head_bytes() <= file.size();) {
    if (absl::StartsWith(file.substr(at), name)) return at;
    const uint64_t size =
        ContentSize(file, layout, {at + layout.name_bytes, layout.size_bytes, layout.big_endian});
    if (size > file.size()) break;
    at += layout.head_bytes() + (size + layout.alignment - 1) / layout.alignment * layout.alignment;
  }
  return std::nullopt;
}

// After an audio chunk that is truly empty comes nothing, or another chunk.
bool StartsWithChunk(absl::string_view rest, const ChunkLayout& layout) {
  return rest.size() >= layout.head_bytes() &&
         std::all_of(rest.begin(), rest.begin() + 4, absl::ascii_isprint) &&
         SizeField{layout.name_bytes, layout.size_bytes, layout.big_endian}.Read(rest) <=
             rest.size();
}

}  // namespace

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
      SizeField{format, 2, layout->big_endian}.Read(bytes) == kMp3Format)
    return {.holds_mp3 = true, .audio_start = content};
  SizeField audio_size{*chunk + layout->name_bytes, layout->size_bytes, layout->big_endian};
  SizeField file_size{layout->name_bytes, layout->size_bytes, layout->big_endian};
  if (absl::StartsWith(bytes, "RF64")) {
    // Its sizes stand in the ds64 chunk, which comes first.
    if (!absl::StartsWith(bytes.substr(12), "ds64") || SizeField{16, 4, false}.Read(bytes) < 24)
      return {};
    file_size = {20, 8, false};
    audio_size = {28, 8, false};
  }
  const uint64_t promised = ContentSize(bytes, *layout, audio_size);
  const uint64_t present = bytes.size() - content;
  const bool left_empty = promised <= layout->audio_prefix && present > promised &&
                          !StartsWithChunk(bytes.substr(content + promised), *layout);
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
