#include "server/transport/request_ids.h"

#include <openssl/rand.h>

#include <algorithm>
#include <array>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"

namespace timbrel {

std::string RequestIdFor(absl::string_view given) {
  constexpr size_t kLongestId = 128;
  if (!given.empty() && given.size() <= kLongestId &&
      std::ranges::all_of(given, absl::ascii_isprint))
    return std::string(given);
  std::array<uint64_t, 2> bits{};
  RAND_bytes(reinterpret_cast<unsigned char*>(bits.data()), sizeof(bits));
  return absl::StrFormat("%016x%016x", bits[0], bits[1]);
}

std::string TraceIdOf(absl::string_view traceparent) {
  // The version, the trace, the parent and the flags; a later version may have more.
  const std::vector<absl::string_view> fields =
      absl::StrSplit(traceparent, absl::MaxSplits('-', 4));
  const auto is_hex = [&](size_t field, size_t digits) {
    return field < fields.size() && fields[field].size() == digits &&
           fields[field].find_first_not_of("0123456789abcdef") == absl::string_view::npos;
  };
  const auto is_id = [&](size_t field, size_t digits) {
    return is_hex(field, digits) && fields[field].find_first_not_of('0') != absl::string_view::npos;
  };
  const bool valid = is_hex(0, 2) && fields[0] != "ff" && is_id(1, 32) && is_id(2, 16) &&
                     is_hex(3, 2) && (fields.size() == 4 || fields[0] != "00");
  return valid ? std::string(fields[1]) : "";
}

}  // namespace timbrel
