#include "client/report/classification_format.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "api/json_value.h"
#include "base/text.h"
#include "models/doubts.h"

namespace timbrel {
namespace {

using Result = absl::StatusOr<v1::ClassifyResponse>;

std::string TableLine(absl::string_view note, absl::string_view cents, const std::string& family,
                      absl::string_view confidence, const std::string& path) {
  const std::string label = TerminalText(family);
  const std::string padding(20 - std::min<size_t>(20, TextWidth(label)), ' ');
  return absl::StrFormat("%-4s  %5s  %s%s  %-28s  %s\n", note, cents, label, padding, confidence,
                         TerminalText(path));
}

std::string TableRow(const std::string& path, const Result& result) {
  if (!result.ok()) return TableLine("-", "", "(error)", "", path);
  if (result->silent()) return TableLine("-", "", "(silent)", "", path);
  const bool pitched = result->has_note();
  std::string row =
      TableLine(pitched ? result->note().name() : "-",
                pitched ? absl::StrFormat("%+d", std::lround(result->note().cents())) : "",
                result->family().label(), ShowConfidence(result->family()), path);
  for (const v1::WindowVote& window : result->family().windows()) {
    row += TableLine("", "", "  " + window.label(), absl::StrFormat("weight %.1f", window.weight()),
                     absl::StrFormat("  %.2f to %.2f s", window.start_s(), window.end_s()));
  }
  return row;
}

std::string JsonRow(const std::string& path, const Result& result) {
  const absl::StatusOr<Json> answer = result.ok() ? MessageAsJson(*result) : result.status();
  Json row = {{"path", ToUtf8(path)}};
  row.update(answer.ok() ? *answer : ErrorAsJson(answer.status()));
  return JsonLine(row);
}

std::string CsvRow(const std::string& path, const Result& result) {
  if (!result.ok())
    return absl::StrCat(CsvText(path), ",,,,,,,,,,,", CsvText(result.status().message()), ",,,\n");
  const v1::Note& note = result->note();
  const v1::Family& family = result->family();
  return absl::StrCat(
      CsvText(path), ",",
      result->has_note()
          ? absl::StrFormat("%s,%d,%.3f,%.1f,%.4f", CsvText(note.name()), note.midi(),
                            note.frequency_hz(), note.cents(), note.confidence())
          : ",,,,",
      ",",
      result->has_family()
          ? absl::StrFormat("%s,%.4f,%s", CsvText(family.label()), family.confidence(),
                            family.uncertain() ? "true" : "false")
          : ",,",
      ",", result->silent() ? "true" : "false", ",",
      CsvText(absl::StrJoin(result->warnings(), "; ")), ",,",
      CsvText(absl::StrJoin(family.reasons(), " ")), ",",
      result->has_sound()
          ? absl::StrFormat("%.3f,%.3f", result->sound().start_s(), result->sound().end_s())
          : ",",
      "\n");
}

}  // namespace

std::string ShowConfidence(const v1::Family& family) {
  std::string text = absl::StrFormat("%3.0f%%%s", 100 * family.confidence(),
                                     family.uncertain() ? " uncertain" : "");
  for (int i = 0; i < family.reasons_size(); ++i) {
    const std::string& reason = family.reasons(i);
    const bool counted = reason == kReasonChord || reason == kReasonCloseCall;
    absl::StrAppend(&text, i == 0 ? ": " : ", ", counted ? "a " : "",
                    absl::StrReplaceAll(TerminalText(reason), {{"_", " "}}));
  }
  return text;
}

std::string ClassificationHeader(const std::string& format) {
  if (format == "table") return TableLine("NOTE", "CENTS", "FAMILY", "CONFIDENCE", "FILE");
  if (format == "csv")
    return "path,note,midi,frequency_hz,cents,note_confidence,family,family_confidence,uncertain,"
           "silent,warnings,error,reasons,start_s,end_s\n";
  return "";
}

std::string FormatClassification(const std::string& format, const std::string& path,
                                 const Result& result) {
  return (format == "table" ? TableRow : format == "csv" ? CsvRow : JsonRow)(path, result);
}

}  // namespace timbrel
