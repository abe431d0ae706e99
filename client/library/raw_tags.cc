#include "client/library/raw_tags.h"

#include <algorithm>
#include <optional>
#include <set>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "audio/codecs/id3.h"

namespace timbrel {
namespace {

constexpr int kId3Unsynchronised = 0x80;
constexpr int kId3ExtendedHead = 0x40;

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

std::optional<Id3Frames> Id3Frames::Parse(absl::string_view tag) {
  if (tag.empty()) return Id3Frames();
  if (LeadingId3Tag(tag).empty() || tag[3] < 2 || tag[3] > 4) return std::nullopt;
  Id3Frames parsed{.version = tag[3]};
  std::string body(tag.substr(kId3HeaderBytes, Id3BodySize(tag)));
  if ((tag[5] & kId3Unsynchronised) != 0) {
    parsed.unsynchronised = parsed.version == 4;
    if (parsed.version < 4) absl::StrReplaceAll({{absl::string_view("\xff\0", 2), "\xff"}}, &body);
  }
  absl::string_view rest = body;
  // The extended head describes the old frames, as with their checksum, and so is left out.
  if ((tag[5] & kId3ExtendedHead) != 0) {
    if (parsed.version == 2 || rest.size() < 4) return std::nullopt;
    const uint64_t size = NumberField{0, 4, true}.Read(rest);
    rest.remove_prefix(
        std::min<uint64_t>(parsed.version < 4 ? size + 4 : Synchsafe(size), rest.size()));
  }
  const size_t name_bytes = parsed.version == 2 ? 3 : 4;
  const size_t frame_head = parsed.version == 2 ? 6 : kId3HeaderBytes;
  while (rest.size() >= frame_head && absl::ascii_isupper(rest[0])) {
    const uint64_t stored = NumberField{name_bytes, name_bytes, true}.Read(rest);
    const uint64_t size = frame_head + (parsed.version < 4 ? stored : Synchsafe(stored));
    if (size > rest.size()) return std::nullopt;
    parsed.frames.emplace_back(rest.substr(0, size));
    rest.remove_prefix(size);
  }
  if (rest.find_first_not_of('\0') != absl::string_view::npos) return std::nullopt;
  return parsed;
}

std::string Id3Frames::Bytes() const {
  // Some readers pass over a last frame that no padding follows.
  const std::string body = absl::StrJoin(frames, "") + std::string(2 * kId3HeaderBytes, '\0');
  std::string tag = {'I', 'D',
                     '3', static_cast<char>(version),
                     0,   static_cast<char>(unsynchronised ? kId3Unsynchronised : 0)};
  for (int shift = 21; shift >= 0; shift -= 7)
    tag += static_cast<char>(body.size() >> shift & 0x7F);
  return tag + body;
}

bool HasAllComments(absl::string_view rewritten, absl::string_view stored) {
  return std::ranges::includes(CommentValues(rewritten), CommentValues(stored));
}

std::vector<absl::string_view> FlacBlocks(absl::string_view flac, FlacBlock type) {
  constexpr size_t kBlockHeadBytes = 4;
  constexpr int kLastBlock = 0x80;
  std::vector<absl::string_view> blocks;
  for (size_t at = 4; at + kBlockHeadBytes <= flac.size();) {
    const uint64_t size = NumberField{at + 1, 3, true}.Read(flac);
    if ((flac[at] & (kLastBlock - 1)) == static_cast<int>(type))
      blocks.push_back(flac.substr(at + kBlockHeadBytes, size));
    if ((flac[at] & kLastBlock) != 0) break;
    at += kBlockHeadBytes + size;
  }
  return blocks;
}

}  // namespace timbrel
