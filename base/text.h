#ifndef TIMBREL_BASE_TEXT_H_
#define TIMBREL_BASE_TEXT_H_

#include <string>
#include <vector>

#include "absl/strings/string_view.h"

// Users' text, such as file names and labels, made safe for each place where it is shown.
namespace timbrel {

bool IsUtf8(absl::string_view text);

// With each byte that is not UTF-8 spelled out as \xNN. The others here do the same.
std::string ToUtf8(absl::string_view text);

// With control characters, and the marks that reverse the direction of text, spelled out too.
std::string TerminalText(absl::string_view text);

// With the characters that TerminalText() has spelled out as themselves again. Bad bytes stay
// spelled out.
std::string FromTerminalText(absl::string_view text);

// A JSON string, with its quotes.
std::string JsonText(absl::string_view text);
std::string JsonList(const std::vector<std::string>& texts);

// Quoted where needed, and with an apostrophe in front of what a spreadsheet would run as a
// formula.
std::string CsvText(absl::string_view text);

// For the content or an attribute of HTML or SVG.
std::string MarkupText(absl::string_view text);

// The columns that UTF-8 text takes on a terminal.
size_t TextWidth(absl::string_view text);

}  // namespace timbrel

#endif  // TIMBREL_BASE_TEXT_H_
