#include "audio/codecs/chunks.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"

namespace timbrel {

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

uint64_t ContentSize(absl::string_view file, const ChunkLayout& layout, const NumberField& field) {
  const uint64_t size = field.Read(file);
  return layout.size_counts_head ? size - std::min<uint64_t>(size, layout.head_bytes()) : size;
}

std::optional<uint64_t> SizeOfLeadingChunk(absl::string_view rest, const ChunkLayout& layout,
                                           uint64_t ds64_size) {
  if (rest.size() < layout.head_bytes() ||
      !std::ranges::all_of(rest.substr(0, 4), absl::ascii_isprint))
    return std::nullopt;
  uint64_t size =
      ContentSize(rest, layout, {layout.name_bytes, layout.size_bytes, layout.big_endian});
  if (size == kSizeIsInDs64) size = ds64_size;
  return size <= rest.size() - layout.head_bytes() ? std::optional(size) : std::nullopt;
}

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

absl::string_view ChunkContent(absl::string_view file, const ChunkLayout& layout,
                               absl::string_view name) {
  const std::optional<size_t> at = FindChunk(file, layout, name);
  if (!at) return {};
  return file.substr(
      *at + layout.head_bytes(),
      ContentSize(file, layout, {*at + layout.name_bytes, layout.size_bytes, layout.big_endian}));
}

uint64_t WavFormatTag(absl::string_view format) {
  constexpr uint64_t kExtensible = 0xFFFE;
  constexpr size_t kExtensibleTagAt = 24;
  const auto tag_at = [&](size_t at) {
    return at + 2 <= format.size() ? NumberField{at, 2, false}.Read(format) : 0;
  };
  return tag_at(tag_at(0) == kExtensible ? kExtensibleTagAt : 0);
}

}  // namespace timbrel
