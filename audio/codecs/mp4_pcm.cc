#include "audio/codecs/mp4_pcm.h"

#include <algorithm>
#include <vector>

#include "audio/codecs/chunks.h"

namespace timbrel {
namespace {

constexpr size_t kBoxHead = 8;

// The contents of the boxes of one type, at `parent`'s top level.
std::vector<absl::string_view> BoxesIn(absl::string_view parent, absl::string_view type) {
  constexpr size_t kMostBoxes = 16;
  std::vector<absl::string_view> found;
  while (parent.size() >= kBoxHead && found.size() < kMostBoxes) {
    uint64_t size = NumberField{0, 4, true}.Read(parent);
    const bool wide = size == 1 && parent.size() >= 2 * kBoxHead;
    const size_t head = wide ? 2 * kBoxHead : kBoxHead;
    if (wide) size = NumberField{kBoxHead, 8, true}.Read(parent);
    if (size == 0 || size > parent.size()) size = parent.size();
    if (size < head) break;
    if (parent.substr(4, 4) == type && (!wide || type == "moov"))
      found.push_back(parent.substr(head, size - head));
    parent.remove_prefix(size);
  }
  return found;
}

BytePatch DescribeEntry(absl::string_view mp4, absl::string_view entry, bool floats) {
  constexpr size_t kSampleBitsAt = 18;
  constexpr size_t kChildrenAt = 28;
  constexpr size_t kFlagsAt = 4;  // In the box pcmC, where the bits follow them.
  if (entry.size() < kChildrenAt) return {};
  const std::vector<absl::string_view> configs = BoxesIn(entry.substr(kChildrenAt), "pcmC");
  if (configs.empty() || configs[0].size() < kFlagsAt + 2) return {};
  const bool little_endian = (configs[0][kFlagsAt] & 1) != 0;
  const auto bits = static_cast<uint8_t>(configs[0][kFlagsAt + 1]);
  // From the entry's type to the end of that box's first two bytes.
  BytePatch patch{static_cast<size_t>(entry.data() - mp4.data()) - 4};
  const size_t config = configs[0].data() - mp4.data() - patch.offset;
  patch.bytes = std::string(mp4.substr(patch.offset, config + 2));
  patch.bytes.replace(0, 4,
                      floats          ? (bits == 64 ? "fl64" : "fl32")
                      : little_endian ? "sowt"
                                      : "twos");
  NumberField{4 + kSampleBitsAt, 2, true}.Write(bits, patch.bytes);
  patch.bytes.replace(config - 4, 4, "enda");
  NumberField{config, 2, true}.Write(little_endian ? 1 : 0, patch.bytes);
  return patch;
}

}  // namespace

BytePatch DescribePcmAsQuickTime(absl::string_view mp4) {
  constexpr size_t kEntriesAt = 8;  // In the box stsd.
  constexpr size_t kMostTracks = 16;
  std::vector<absl::string_view> boxes = {mp4};
  for (const char* type : {"moov", "trak", "mdia", "minf", "stbl", "stsd"}) {
    std::vector<absl::string_view> inner;
    for (const absl::string_view box : boxes)
      std::ranges::copy(BoxesIn(box, type), std::back_inserter(inner));
    inner.resize(std::min(inner.size(), kMostTracks));
    boxes = std::move(inner);
  }
  for (const absl::string_view table : boxes) {
    for (const bool floats : {false, true}) {
      const auto entries =
          BoxesIn(table.substr(std::min(kEntriesAt, table.size())), floats ? "fpcm" : "ipcm");
      if (!entries.empty()) return DescribeEntry(mp4, entries[0], floats);
    }
  }
  return {};
}

}  // namespace timbrel
