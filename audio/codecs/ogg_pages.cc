#include "audio/codecs/ogg_pages.h"

#include <cstdint>

namespace timbrel {
namespace {

constexpr absl::string_view kPageMagic = "OggS";
constexpr size_t kPageHead = 27;
constexpr size_t kPageFlags = 5;
constexpr int kFirstPage = 2;
constexpr int kLastPage = 4;

// What the head of `page` says; there must be one.
size_t PageSize(absl::string_view page) {
  const auto segments = static_cast<uint8_t>(page[kPageHead - 1]);
  size_t size = kPageHead + segments;
  for (const char length : page.substr(kPageHead, segments)) size += static_cast<uint8_t>(length);
  return size;
}

}  // namespace

std::vector<absl::string_view> SplitOggChain(absl::string_view file, size_t most) {
  std::vector<absl::string_view> links;
  size_t start = 0;
  // Streams that play at once, such as sound and picture, have their first pages in a row.
  bool among_first_pages = true;
  for (size_t at = 0; (at = file.find(kPageMagic, at)) != absl::string_view::npos &&
                      at + kPageHead <= file.size() && links.size() + 1 < most;
       at += PageSize(file.substr(at))) {
    const bool first = (file[at + kPageFlags] & kFirstPage) != 0;
    if (first && !among_first_pages) {
      links.push_back(file.substr(start, at - start));
      start = at;
    }
    among_first_pages = first;
  }
  links.push_back(file.substr(start));
  return links;
}

bool OggIsCutOff(absl::string_view stream) {
  const size_t last = stream.rfind(kPageMagic);
  if (last == absl::string_view::npos) return true;
  const absl::string_view page = stream.substr(last);
  return page.size() < kPageHead || (page[kPageFlags] & kLastPage) == 0 ||
         page.size() < PageSize(page);
}

}  // namespace timbrel
