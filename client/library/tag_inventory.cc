#include "client/library/tag_inventory.h"

#include <algorithm>
#include <optional>
#include <set>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "audio/codecs/id3.h"

namespace timbrel {
namespace {

// Nothing if anything but padding follows the frames.
std::optional<int> CountId3Frames(absl::string_view tag) {
  constexpr int kUnsynchronised = 0x80;
  constexpr int kExtendedHead = 0x40;
  if (tag.empty()) return 0;
  if (LeadingId3Tag(tag).empty()) return std::nullopt;
  const int version = static_cast<uint8_t>(tag[3]);
  std::string body(tag.substr(kId3HeaderBytes, Id3BodySize(tag)));
  if ((tag[5] & kUnsynchronised) != 0 && version < 4)
    absl::StrReplaceAll({{absl::string_view("\xff\0", 2), "\xff"}}, &body);
  absl::string_view rest = body;
  const auto skip = [&](uint64_t bytes) {
    rest.remove_prefix(std::min<uint64_t>(bytes, rest.size()));
  };
  if ((tag[5] & kExtendedHead) != 0 && rest.size() >= 4) {
    const uint64_t size = NumberField{0, 4, true}.Read(rest);
    skip(version < 4 ? size + 4 : Synchsafe(size));
  }
  const size_t name_bytes = version < 3 ? 3 : 4;
  const size_t frame_head = version < 3 ? 6 : kId3HeaderBytes;
  int frames = 0;
  while (rest.size() >= frame_head && absl::ascii_isupper(rest[0])) {
    const uint64_t stored = NumberField{name_bytes, name_bytes, true}.Read(rest);
    const uint64_t size = version < 4 ? stored : Synchsafe(stored);
    // The first byte of a text is its encoding.
    if (rest.substr(frame_head, size).find_first_not_of('\0', 1) != absl::string_view::npos)
      ++frames;
    skip(frame_head + size);
  }
  if (rest.find_first_not_of('\0') != absl::string_view::npos) return std::nullopt;
  return frames;
}

std::multiset<absl::string_view> CommentValues(absl::string_view list) {
  const auto take_number = [&]() -> uint64_t {
    const NumberField field{0, std::min<size_t>(4, list.size()), false};
    const uint64_t number = field.Read(list);
    list.remove_prefix(field.bytes);
    return number;
  };
  const auto take_text = [&] {
    const uint64_t size = take_number();
    const absl::string_view text = list.substr(0, size);
    list.remove_prefix(text.size());
    return text;
  };
  take_text();
  std::multiset<absl::string_view> values;
  for (uint64_t left = take_number(); left > 0 && !list.empty(); --left) {
    const absl::string_view comment = take_text();
    const absl::string_view value = comment.substr(comment.find('=') + 1);
    if (!value.empty()) values.insert(value);
  }
  return values;
}

}  // namespace

bool HasAllId3Frames(absl::string_view rewritten, absl::string_view stored) {
  const std::optional<int> before = CountId3Frames(stored);
  return before && CountId3Frames(rewritten) >= before;
}

bool HasAllComments(absl::string_view rewritten, absl::string_view stored) {
  return std::ranges::includes(CommentValues(rewritten), CommentValues(stored));
}

absl::string_view FlacComments(absl::string_view flac) {
  constexpr size_t kBlockHeadBytes = 4;
  constexpr int kCommentBlock = 4;
  constexpr int kLastBlock = 0x80;
  for (size_t at = 4; at + kBlockHeadBytes <= flac.size();) {
    const uint64_t size = NumberField{at + 1, 3, true}.Read(flac);
    if ((flac[at] & (kLastBlock - 1)) == kCommentBlock)
      return flac.substr(at + kBlockHeadBytes, size);
    if ((flac[at] & kLastBlock) != 0) break;
    at += kBlockHeadBytes + size;
  }
  return {};
}

}  // namespace timbrel
