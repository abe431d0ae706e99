#ifndef TIMBREL_CLIENT_LIBRARY_TEXT_TAGS_H_
#define TIMBREL_CLIENT_LIBRARY_TEXT_TAGS_H_

#include <map>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "audio/codecs/container.h"

// ID3v2 tags and Vorbis comments, in memory (TagLib).
namespace timbrel {

// Upper-case names, each with its text in UTF-8.
using TextTags = std::map<std::string, std::string>;

enum class TagCarrier {
  kId3,  // A bare ID3v2 tag, which may be empty.
  kFlac,
  kOgg
};

// UNIMPLEMENTED for an Ogg file of neither Vorbis nor Opus.
absl::StatusOr<TextTags> ReadTextTags(TagCarrier carrier, absl::string_view bytes);

// Sets `tags` and leaves the others. UNIMPLEMENTED if any other would be lost.
absl::StatusOr<std::string> WithTextTags(TagCarrier carrier, absl::string_view bytes,
                                         const TextTags& tags);

// What readers show of a file for as long as its main tag is empty: an MP3 file's ID3v1 and APE
// tags, a WAV file's INFO list, or the ID3 tags around a FLAC file. A new main tag hides them, and
// so must repeat them. UNIMPLEMENTED if one tag cannot stand for them all.
absl::StatusOr<TextTags> ReadFallbackTags(Container container, absl::string_view file);

// WAV's INFO list with `text` in the field `name`, unless that holds another than `old_text`. The
// rest of it has no stated encoding, and stays byte for byte.
std::string WithInfoField(std::string info_list, const std::string& name,
                          const std::string& old_text, const std::string& text);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_TEXT_TAGS_H_
