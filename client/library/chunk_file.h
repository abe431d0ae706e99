#ifndef TIMBREL_CLIENT_LIBRARY_CHUNK_FILE_H_
#define TIMBREL_CLIENT_LIBRARY_CHUNK_FILE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/codecs/chunks.h"

namespace timbrel {

// A WAV or AIFF file as a list of chunks. What is not set stays byte for byte, and in its order.
class ChunkFile {
 public:
  // Refuses a file that is cut off. Sizes that a pipe left open are filled in.
  static absl::StatusOr<ChunkFile> Parse(const RecognisedFile& file);

  // The chunks that `flac --keep-foreign-metadata` has kept from a WAV or AIFF file, for reading.
  static ChunkFile KeptInFlac(absl::string_view flac);

  // The content of the first chunk of that name, or null. A LIST's content starts with its `type`.
  const std::string* Find(absl::string_view name, absl::string_view type = "") const;
  // Replaces that content, or adds a chunk at the end.
  void Set(absl::string_view name, std::string content, absl::string_view type = "");
  absl::StatusOr<std::string> Bytes() const;

  bool is_aiff() const { return head_.starts_with("FORM"); }
  bool is_riff() const { return !big_endian_; }
  // A number within a chunk, in this file's byte order.
  NumberField Field(size_t offset, size_t bytes) const { return {offset, bytes, big_endian_}; }

 private:
  struct Chunk {
    std::string name;
    std::string content;
    bool size_in_ds64 = false;
  };

  size_t PlaceOf(absl::string_view name, absl::string_view type) const;
  // As SizeOfLeadingChunk(), for the chunk that follows those that have been read.
  std::optional<uint64_t> SizeOfNext(absl::string_view rest, const ChunkLayout& layout) const;

  std::string head_;
  bool big_endian_ = false;
  std::vector<Chunk> chunks_;
  std::string trailer_;  // What follows the chunks, such as an ID3v1 tag.
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_CHUNK_FILE_H_
