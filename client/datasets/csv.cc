#include "client/datasets/csv.h"

#include <iconv.h>

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "base/status_macros.h"
#include "base/text.h"

namespace timbrel {
namespace {

absl::StatusOr<std::string> ConvertToUtf8(absl::string_view bytes, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return absl::FailedPreconditionError(
        absl::StrCat("this system cannot read ", encoding, "; save the file as UTF-8"));
  }
  std::string text(3 * bytes.size(), '\0');
  char* in = const_cast<char*>(bytes.data());
  char* out = text.data();
  size_t in_left = bytes.size();
  size_t out_left = text.size();
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left > 0)
    return absl::InvalidArgumentError(
        "the file's text encoding is unknown; save it as CSV in UTF-8");
  text.resize(text.size() - out_left);
  return text;
}

}  // namespace

absl::StatusOr<std::string> DecodeTextFile(absl::string_view bytes) {
  if (absl::StartsWith(bytes, "PK\3\4") || absl::StartsWith(bytes, "\xD0\xCF\x11\xE0")) {
    return absl::InvalidArgumentError("this is a workbook or an archive; save the sheet as CSV");
  }
  const bool two_bytes = bytes.size() >= 2;
  if (absl::ConsumePrefix(&bytes, "\xFF\xFE") || (two_bytes && bytes[1] == 0))
    return ConvertToUtf8(bytes, "UTF-16LE");
  if (absl::ConsumePrefix(&bytes, "\xFE\xFF") || (two_bytes && bytes[0] == 0))
    return ConvertToUtf8(bytes, "UTF-16BE");
  absl::ConsumePrefix(&bytes, "\xEF\xBB\xBF");
  absl::ConsumeSuffix(&bytes, "\x1A");  // The end-of-file mark of DOS.
  if (IsUtf8(bytes)) return std::string(bytes);
  return ConvertToUtf8(bytes, "WINDOWS-1252");
}

absl::string_view TrimSpaces(absl::string_view text) {
  for (size_t before = 0; before != text.size();) {
    before = text.size();
    text = absl::StripAsciiWhitespace(text);
    for (const char* space : {"\u00A0", "\u200B", "\uFEFF"}) {
      absl::ConsumePrefix(&text, space);
      absl::ConsumeSuffix(&text, space);
    }
  }
  return text;
}

bool CsvReader::TakeLineEnd() {
  const bool found = absl::ConsumePrefix(&rest_, "\r\n") || absl::ConsumePrefix(&rest_, "\n") ||
                     absl::ConsumePrefix(&rest_, "\r");
  next_line_ += found ? 1 : 0;
  return found;
}

absl::Status CsvReader::TakeQuoted(std::string& field) {
  while (!rest_.empty()) {
    if (absl::ConsumePrefix(&rest_, "\"\"")) {
      field += '"';
    } else if (absl::ConsumePrefix(&rest_, "\"")) {
      return absl::OkStatus();
    } else if (TakeLineEnd()) {
      field += '\n';
    } else {
      field += rest_[0];
      rest_.remove_prefix(1);
    }
  }
  return absl::InvalidArgumentError(absl::StrCat("line ", row_line_, ": a quote is never closed"));
}

absl::StatusOr<std::vector<std::string>> CsvReader::NextRow() {
  row_line_ = next_line_;
  std::vector<std::string> row;
  const std::string separator(1, separator_);
  const std::string field_ends = separator + "\r\n";
  do {
    std::string field;
    rest_.remove_prefix(std::min(rest_.size(), rest_.find_first_not_of(' ')));
    if (absl::ConsumePrefix(&rest_, "\"")) TIMBREL_RETURN_IF_ERROR(TakeQuoted(field));
    const size_t end = std::min(rest_.size(), rest_.find_first_of(field_ends));
    field.append(rest_.data(), end);
    rest_.remove_prefix(end);
    row.emplace_back(TrimSpaces(field));
  } while (absl::ConsumePrefix(&rest_, separator));
  TakeLineEnd();
  return row;
}

}  // namespace timbrel
