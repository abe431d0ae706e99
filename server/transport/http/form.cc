#include "server/transport/http/form.h"

#include <algorithm>
#include <cstring>
#include <map>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"

namespace timbrel {
namespace {

constexpr size_t kMostParts = 64;
constexpr size_t kMostPartHeadBytes = 8192;
constexpr size_t kLongestBoundary = 200;

// Takes a token or a quoted string, and what follows it up to the next semicolon.
std::string TakeValue(absl::string_view& rest) {
  std::string value;
  rest = absl::StripLeadingAsciiWhitespace(rest);
  const bool quoted = absl::ConsumePrefix(&rest, "\"");
  for (; quoted && !rest.empty() && rest[0] != '"'; rest.remove_prefix(1)) {
    if (absl::StartsWith(rest, "\\\"")) rest.remove_prefix(1);
    value += rest[0];
  }
  const absl::string_view token = rest.substr(0, rest.find(';'));
  rest.remove_prefix(token.size());
  return quoted ? value : std::string(absl::StripTrailingAsciiWhitespace(token));
}

// Those of a header such as `form-data; name=audio`, by their names in lower case.
std::map<std::string, std::string> ParametersOf(absl::string_view header) {
  std::map<std::string, std::string> parameters;
  for (size_t at = 0; (at = header.find(';')) != absl::string_view::npos;) {
    header.remove_prefix(at + 1);
    const absl::string_view name = header.substr(0, header.find_first_of("=;"));
    header.remove_prefix(name.size());
    if (absl::ConsumePrefix(&header, "="))
      parameters[absl::AsciiStrToLower(absl::StripAsciiWhitespace(name))] = TakeValue(header);
  }
  return parameters;
}

// In linear time, whatever the bytes.
size_t FindText(absl::string_view text, absl::string_view wanted) {
  const void* found =
      text.empty() ? nullptr : memmem(text.data(), text.size(), wanted.data(), wanted.size());
  return found == nullptr ? absl::string_view::npos : static_cast<const char*>(found) - text.data();
}

FormPart DescribePart(absl::string_view head, absl::string_view content) {
  FormPart part{.content = content};
  for (const absl::string_view line : absl::StrSplit(head, "\r\n")) {
    if (!absl::StartsWithIgnoreCase(line, "Content-Disposition:")) continue;
    std::map<std::string, std::string> parameters = ParametersOf(line);
    part.name = parameters["name"];
    part.has_file_name = parameters.contains("filename") || parameters.contains("filename*");
  }
  return part;
}

}  // namespace

absl::StatusOr<std::vector<FormPart>> ParseForm(absl::string_view body,
                                                absl::string_view content_type) {
  const std::string boundary = ParametersOf(content_type)["boundary"];
  if (boundary.empty() || boundary.size() > kLongestBoundary)
    return absl::InvalidArgumentError("the form's Content-Type has no usable boundary");
  const std::string delimiter = "\r\n--" + boundary;
  // The first needs no line end before it.
  size_t at = absl::StartsWith(body, delimiter.substr(2)) ? 0 : FindText(body, delimiter);
  size_t skipped = at == 0 && body[0] == '-' ? delimiter.size() - 2 : delimiter.size();
  std::vector<FormPart> parts;
  for (; at != absl::string_view::npos; skipped = delimiter.size()) {
    body.remove_prefix(at + skipped);
    if (absl::StartsWith(body, "--")) return parts;
    if (parts.size() == kMostParts) return absl::InvalidArgumentError("the form has over 64 parts");
    const size_t head_end = FindText(body.substr(0, kMostPartHeadBytes), "\r\n\r\n");
    at = FindText(body, delimiter);
    if (head_end == absl::string_view::npos || at == absl::string_view::npos || at < head_end + 2)
      break;
    const size_t start = std::min(head_end + 4, at);
    parts.push_back(DescribePart(body.substr(0, head_end), body.substr(start, at - start)));
  }
  return absl::InvalidArgumentError("the form is cut off or malformed");
}

}  // namespace timbrel
