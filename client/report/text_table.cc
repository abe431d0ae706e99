#include "client/report/text_table.h"

#include <algorithm>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/text.h"

namespace timbrel {
namespace {

bool IsNumberColumn(const TextTable& table, size_t column) {
  return std::all_of(table.begin() + 1, table.end(), [&](const auto& row) {
    return row[column].find_first_not_of("0123456789.+-% ") == std::string::npos;
  });
}

}  // namespace

std::string TableAsText(const TextTable& table) {
  std::vector<std::string> lines(table.size());
  for (size_t c = 0; c < table[0].size(); ++c) {
    size_t width = 0;
    for (const auto& row : table) width = std::max(width, TextWidth(TerminalText(row[c])));
    const bool numbers = IsNumberColumn(table, c);
    for (size_t r = 0; r < table.size(); ++r) {
      const std::string cell = TerminalText(table[r][c]);
      const std::string padding(width - TextWidth(cell), ' ');
      absl::StrAppend(&lines[r], numbers ? padding : cell, numbers ? cell : padding, "  ");
    }
  }
  std::string text;
  for (const std::string& line : lines)
    absl::StrAppend(&text, absl::StripTrailingAsciiWhitespace(line), "\n");
  return text;
}

std::string TableAsHtml(const TextTable& table) {
  std::string html = "<table>\n";
  for (size_t r = 0; r < table.size(); ++r) {
    const char* tag = r == 0 ? "th" : "td";
    html += "<tr>";
    for (size_t c = 0; c < table[r].size(); ++c) {
      absl::StrAppendFormat(&html, "<%s%s>%s</%s>", tag, IsNumberColumn(table, c) ? " class=n" : "",
                            MarkupText(table[r][c]), tag);
    }
    html += "</tr>\n";
  }
  return html + "</table>\n";
}

std::string Percent(double rate) { return absl::StrFormat("%.1f%%", 100 * rate); }

}  // namespace timbrel
