#ifndef TIMBREL_CLIENT_LIBRARY_RAW_TAGS_H_
#define TIMBREL_CLIENT_LIBRARY_RAW_TAGS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

namespace timbrel {

// Takes tags apart without interpreting them, because TagLib changes or drops some of what it
// reads.

// An ID3v2 tag as its frames.
struct Id3Frames {
  // Nothing if anything but padding follows the frames. No bytes give an empty tag of version 3,
  // which more programs read than version 4.
  static std::optional<Id3Frames> Parse(absl::string_view tag);
  std::string Bytes() const;

  int version = 3;
  std::vector<std::string> frames;  // Each with its head, as it was stored.
  bool unsynchronised = false;      // Only in version 4, where it concerns each frame's content.
};

// Whether one list of Vorbis comments has every value of another. Both start with the vendor.
bool HasAllComments(absl::string_view rewritten, absl::string_view stored);

enum class FlacBlock { kStreamInfo = 0, kApplication = 2, kComments = 4 };

// The contents of a FLAC file's metadata blocks of one type.
std::vector<absl::string_view> FlacBlocks(absl::string_view flac, FlacBlock type);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_RAW_TAGS_H_
