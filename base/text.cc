#include "base/text.h"

#include <utf8proc.h>

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"

namespace timbrel {
namespace {

struct Character {
  size_t size;  // 0 if the bytes are not UTF-8.
  uint32_t code;
};

Character FirstCharacter(absl::string_view text) {
  utf8proc_int32_t code = 0;
  const utf8proc_ssize_t size = utf8proc_iterate(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &code);
  return size > 0 ? Character{static_cast<size_t>(size), static_cast<uint32_t>(code)} : Character{};
}

bool IsControl(uint32_t code) {
  return code < 0x20 || (code >= 0x7F && code <= 0x9F) || (code >= 0x2028 && code <= 0x202E) ||
         (code >= 0x2066 && code <= 0x2069) || code == 0xFFFE || code == 0xFFFF;
}

// Spells out bad bytes, and the characters for which `escaped` holds.
template <typename Predicate>
std::string SpellOut(absl::string_view text, const Predicate& escaped) {
  std::string out;
  while (!text.empty()) {
    const Character character = FirstCharacter(text);
    if (character.size == 0) {
      absl::StrAppendFormat(&out, "\\x%02x", static_cast<uint8_t>(text[0]));
    } else if (escaped(character.code)) {
      absl::StrAppendFormat(&out, "\\u%04x", character.code);
    } else {
      out.append(text.data(), character.size);
    }
    text.remove_prefix(std::max<size_t>(1, character.size));
  }
  return out;
}

}  // namespace

bool IsUtf8(absl::string_view text) { return ToUtf8(text).size() == text.size(); }

std::string ToUtf8(absl::string_view text) {
  return SpellOut(text, [](uint32_t) { return false; });
}

std::string TerminalText(absl::string_view text) { return SpellOut(text, IsControl); }

std::string FromTerminalText(absl::string_view text) {
  constexpr size_t kEscapeBytes = 6;
  std::string out;
  while (!text.empty()) {
    uint32_t code = 0;
    const bool escape = text.size() >= kEscapeBytes && absl::StartsWith(text, "\\u") &&
                        absl::SimpleHexAtoi(text.substr(2, 4), &code) && IsControl(code);
    std::array<utf8proc_uint8_t, 4> bytes = {static_cast<utf8proc_uint8_t>(text[0])};
    out.append(bytes.begin(),
               bytes.begin() +
                   (escape ? utf8proc_encode_char(static_cast<int32_t>(code), bytes.data()) : 1));
    text.remove_prefix(escape ? kEscapeBytes : 1);
  }
  return out;
}

std::string JsonText(absl::string_view text) {
  return '"' + TerminalText(absl::StrReplaceAll(ToUtf8(text), {{"\\", "\\\\"}, {"\"", "\\\""}})) +
         '"';
}

std::string JsonList(const std::vector<std::string>& texts) {
  return "[" +
         absl::StrJoin(texts, ",",
                       [](std::string* out, const std::string& text) { *out += JsonText(text); }) +
         "]";
}

std::string CsvText(absl::string_view text) {
  std::string field = TerminalText(text);
  const absl::string_view start = absl::StripLeadingAsciiWhitespace(field);
  if (start.size() > 1 && absl::StrContains("=+-@", start[0])) field.insert(0, "'");
  if (field.find_first_of(",;\"") == std::string::npos) return field;
  return '"' + absl::StrReplaceAll(field, {{"\"", "\"\""}}) + '"';
}

std::string MarkupText(absl::string_view text) {
  return absl::StrReplaceAll(
      TerminalText(text),
      {{"&", "&amp;"}, {"<", "&lt;"}, {">", "&gt;"}, {"\"", "&quot;"}, {"'", "&#39;"}});
}

size_t TextWidth(absl::string_view text) {
  size_t width = 0;
  while (!text.empty()) {
    const Character character = FirstCharacter(text);
    width += character.size == 0 ? 1 : utf8proc_charwidth(static_cast<int32_t>(character.code));
    text.remove_prefix(std::max<size_t>(1, character.size));
  }
  return width;
}

}  // namespace timbrel
