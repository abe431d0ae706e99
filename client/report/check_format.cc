#include "client/report/check_format.h"

#include <cmath>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "api/json.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/report/classification_format.h"
#include "client/report/text_table.h"

namespace timbrel {
namespace {

std::string WithSign(bool present, double value) {
  return present ? absl::StrFormat("%+d", std::lround(value)) : "";
}

std::string SummaryOfCheck(const v1::CheckResponse& checked) {
  const v1::CheckSummary& summary = checked.summary();
  std::string text =
      absl::StrFormat("%d of %d notes right (%.0f%%); %d wrong, %d missed, %d extra\n",
                      std::lround(summary.share_right() * summary.num_written()),
                      summary.num_written(), std::floor(100 * summary.share_right()),
                      summary.num_wrong(), summary.num_missed(), summary.num_extra());
  std::vector<std::string> worst;
  for (const int index : summary.most_out_of_tune()) {
    if (index < 0 || index >= checked.notes_size()) continue;
    const v1::CheckedNote& note = checked.notes(index);
    worst.push_back(absl::StrFormat("%s at %.2f s, %s cents", TerminalText(note.expected()),
                                    note.start_s(), WithSign(true, note.cents())));
  }
  if (!worst.empty())
    absl::StrAppend(&text, "Most out of tune: ", absl::StrJoin(worst, "; "), "\n");
  if (summary.has_a4_hz())
    absl::StrAppendFormat(&text, "The take's A4 is %.1f Hz\n", summary.a4_hz());
  if (summary.has_speed())
    absl::StrAppendFormat(&text, "Its tempo is %.0f%% of the score's\n", 100 * summary.speed());
  if (!summary.has_expected_instrument()) return text;
  const std::string& other = summary.family().sounds_like();
  const std::string expected =
      summary.has_instrument() ? ShowInstrument(summary.instrument()) : summary.family().label();
  return absl::StrCat(text,
                      "The expected instrument: ", summary.expected_instrument() ? "yes, " : "no, ",
                      TerminalText(other.empty() ? expected : "it sounds like " + other), "\n");
}

std::string CheckAsTable(const v1::CheckResponse& checked) {
  TextTable table = {{"START", "WRITTEN", "PLAYED", "CENTS"}};
  const bool timed = checked.summary().has_speed();
  if (timed) table[0].emplace_back("MS LATE");
  table[0].emplace_back("VERDICT");
  for (const v1::CheckedNote& note : checked.notes()) {
    table.push_back({absl::StrFormat("%.2f", note.start_s()), note.expected(), note.note().name(),
                     WithSign(note.has_cents(), note.cents())});
    if (timed) table.back().push_back(WithSign(note.has_late_s(), 1000 * note.late_s()));
    table.back().push_back(absl::StrCat(note.verdict(),
                                        !note.out_of_tune() ? ""
                                        : note.cents() > 0  ? ", sharp"
                                                            : ", flat",
                                        note.repeated() ? ", again" : ""));
  }
  return TableAsText(table) + "\n" + SummaryOfCheck(checked);
}

std::string CheckedNoteAsCsv(const v1::CheckedNote& note) {
  const auto cell = [](bool present, auto value) { return present ? absl::StrCat(value) : ""; };
  return absl::StrFormat(
      "%s,%.3f,%s,%s,%s,%s,%s,%s,%s,%s,%s,%s\n", CsvText(note.verdict()), note.start_s(),
      note.has_end_s() ? absl::StrFormat("%.3f", note.end_s()) : "", CsvText(note.expected()),
      cell(note.has_expected_midi(), note.expected_midi()),
      cell(note.has_score_index(), note.score_index()), CsvText(note.note().name()),
      cell(note.has_note(), note.note().midi()), cell(note.has_cents(), note.cents()),
      note.out_of_tune() ? "true" : "false", cell(note.has_late_s(), note.late_s()),
      note.repeated() ? "true" : "false");
}

}  // namespace

absl::StatusOr<std::string> FormatCheck(const v1::CheckResponse& checked,
                                        const std::string& format) {
  if (format == "table") return CheckAsTable(checked);
  if (format == "json") return MessageToJsonLine(checked);
  std::string text = format == "csv" ? "verdict,start_s,end_s,expected,expected_midi,score_index,"
                                       "note,midi,cents,out_of_tune,late_s,repeated\n"
                                     : "";
  for (const v1::CheckedNote& note : checked.notes()) {
    TIMBREL_ASSIGN_OR_RETURN(const std::string line,
                             format == "csv" ? CheckedNoteAsCsv(note) : MessageToJsonLine(note));
    text += line;
  }
  return text;
}

}  // namespace timbrel
