#include "client/library/chunk_file.h"

#include <algorithm>

#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "audio/codecs/header_repair.h"
#include "client/library/raw_tags.h"

namespace timbrel {
namespace {

constexpr size_t kFileHeadBytes = 12;
constexpr size_t kChunkHeadBytes = 8;
constexpr size_t kMostChunks = 10000;
constexpr NumberField kRf64FileSize = {kFileHeadBytes + kChunkHeadBytes, 8, false};
constexpr NumberField kDs64AudioSize = {8, 8, false};

}  // namespace

std::optional<uint64_t> ChunkFile::SizeOfNext(absl::string_view rest,
                                              const ChunkLayout& layout) const {
  // Looking for the sizes takes time, and only an RF64 file's audio needs them.
  if (const std::optional<uint64_t> size = SizeOfLeadingChunk(rest, layout)) return size;
  const std::string* sizes = Find("ds64");
  if (sizes == nullptr || sizes->size() < 16) return std::nullopt;
  return SizeOfLeadingChunk(rest, layout, kDs64AudioSize.Read(*sizes));
}

absl::StatusOr<ChunkFile> ChunkFile::Parse(const RecognisedFile& file) {
  const std::optional<ChunkLayout> layout = LayoutOf(file);
  if (!layout || layout->first_chunk != kFileHeadBytes || file.bytes.size() < kFileHeadBytes)
    return absl::InvalidArgumentError("the file is neither WAV nor AIFF");
  HeaderRepair repair = RepairHeader(file);
  if (repair.cut_off) return absl::InvalidArgumentError("the file is cut off; export it again");
  absl::string_view rest = file.bytes;
  if (!repair.header.empty()) {
    rest.remove_prefix(repair.header.size());
    rest = repair.header.append(rest.data(), rest.size());
  }
  ChunkFile parsed;
  parsed.head_ = std::string(rest.substr(0, kFileHeadBytes));
  parsed.big_endian_ = layout->big_endian;
  rest.remove_prefix(kFileHeadBytes);
  while (parsed.SizeOfNext(rest, *layout) && parsed.chunks_.size() < kMostChunks) {
    const uint64_t size = *parsed.SizeOfNext(rest, *layout);
    parsed.chunks_.push_back({std::string(rest.substr(0, 4)),
                              std::string(rest.substr(kChunkHeadBytes, size)),
                              size != parsed.Field(4, 4).Read(rest)});
    rest.remove_prefix(kChunkHeadBytes + size);
    // Some writers forget the byte that pads a chunk of odd size.
    if (size % 2 == 1 && !rest.empty() &&
        (rest[0] == '\0' || parsed.SizeOfNext(rest.substr(1), *layout)))
      rest.remove_prefix(1);
  }
  parsed.trailer_ = std::string(rest);
  const std::string* audio = parsed.Find(layout->audio_chunk);
  if (audio == nullptr || audio->size() <= layout->audio_prefix ||
      parsed.chunks_.size() == kMostChunks)
    return absl::InvalidArgumentError("the file's chunks are damaged; export it again");
  return parsed;
}

ChunkFile ChunkFile::KeptInFlac(absl::string_view flac) {
  ChunkFile kept;
  for (absl::string_view block : FlacBlocks(flac, FlacBlock::kApplication)) {
    const bool aiff = absl::ConsumePrefix(&block, "aiff");
    if ((!aiff && !absl::ConsumePrefix(&block, "riff")) || block.size() < kChunkHeadBytes) continue;
    kept.head_ = aiff ? "FORM" : "RIFF";
    kept.big_endian_ = aiff;
    kept.chunks_.push_back(
        {std::string(block.substr(0, 4)), std::string(block.substr(kChunkHeadBytes))});
  }
  return kept;
}

size_t ChunkFile::PlaceOf(absl::string_view name, absl::string_view type) const {
  const auto is_it = [&](const Chunk& chunk) {
    return chunk.name == name && absl::StartsWith(chunk.content, type);
  };
  return std::ranges::find_if(chunks_, is_it) - chunks_.begin();
}

const std::string* ChunkFile::Find(absl::string_view name, absl::string_view type) const {
  const size_t place = PlaceOf(name, type);
  return place == chunks_.size() ? nullptr : &chunks_[place].content;
}

void ChunkFile::Set(absl::string_view name, std::string content, absl::string_view type) {
  const size_t place = PlaceOf(name, type);
  if (place == chunks_.size()) chunks_.push_back({std::string(name)});
  chunks_[place].content = std::move(content);
}

absl::StatusOr<std::string> ChunkFile::Bytes() const {
  std::string bytes = head_;
  for (const Chunk& chunk : chunks_) {
    bytes.append(chunk.name).append(4, '\0');
    Field(bytes.size() - 4, 4)
        .Write(chunk.size_in_ds64 ? kSizeIsInDs64 : chunk.content.size(), bytes);
    bytes.append(chunk.content).append(chunk.content.size() % 2, '\0');
  }
  const uint64_t size = bytes.size() - kChunkHeadBytes;
  if (head_.starts_with("RF64") && chunks_[0].name == "ds64" && chunks_[0].content.size() >= 16) {
    kRf64FileSize.Write(size, bytes);
  } else if (size < kSizeIsInDs64) {
    Field(4, 4).Write(size, bytes);
  } else {
    return absl::OutOfRangeError("the file would pass its format's limit of 4 GiB");
  }
  return bytes + trailer_;
}

}  // namespace timbrel
