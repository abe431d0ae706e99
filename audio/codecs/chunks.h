#ifndef TIMBREL_AUDIO_CODECS_CHUNKS_H_
#define TIMBREL_AUDIO_CODECS_CHUNKS_H_

#include <cstdint>
#include <optional>
#include <string>

#include "absl/strings/string_view.h"
#include "audio/codecs/container.h"

namespace timbrel {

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

// An unsigned number in a file, which must hold all of its bytes.
struct NumberField {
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

// Nothing for a container that is not made of chunks.
std::optional<ChunkLayout> LayoutOf(const RecognisedFile& file);

// The size of a chunk's content, from the field that states it.
uint64_t ContentSize(absl::string_view file, const ChunkLayout& layout, const NumberField& field);

// RF64 has this in place of the sizes of the file and of its audio, which stand in its first chunk.
inline constexpr uint64_t kSizeIsInDs64 = 0xFFFFFFFF;

// The size of the content of the chunk with which `rest` starts. Nothing unless its name is text
// and all of it is there. `ds64_size` is the audio's size in an RF64 file.
std::optional<uint64_t> SizeOfLeadingChunk(absl::string_view rest, const ChunkLayout& layout,
                                           uint64_t ds64_size = kSizeIsInDs64);

// Where the first chunk of that name starts. Its head lies within `file`; its content may not.
std::optional<size_t> FindChunk(absl::string_view file, const ChunkLayout& layout,
                                absl::string_view name);

// As much of that chunk's content as `file` holds; empty if there is no such chunk.
absl::string_view ChunkContent(absl::string_view file, const ChunkLayout& layout,
                               absl::string_view name);

// The format tags of WAV's integers and floats.
inline constexpr uint64_t kWavIntegers = 1;
inline constexpr uint64_t kWavFloats = 3;

// The tag in the content of a WAV's "fmt " chunk, or that of its extensible form; 0 if cut off.
uint64_t WavFormatTag(absl::string_view format);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_CODECS_CHUNKS_H_
