#include "client/report/evaluation_report.h"

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/text.h"
#include "client/report/text_table.h"

namespace timbrel {
namespace {

constexpr char kReportStyle[] =
    "body{font:15px/1.4 system-ui,sans-serif;color:#1b2430;margin:2em "
    "auto;max-width:62em;padding:0 1em}"
    "table{border-collapse:collapse;margin:1em 0}th,td{padding:.2em .8em;text-align:left}"
    "th{border-bottom:1px solid #98a2ae}.n{text-align:right}.warning{color:#a33b00}"
    ".matrix td{width:2.4em;padding:.3em 0;text-align:center;border:1px solid #e4e8ec}"
    ".matrix th{border:0;font-weight:400;text-align:right}"
    ".matrix .top "
    "th{writing-mode:vertical-rl;transform:rotate(180deg);text-align:left;padding:.5em .4em}"
    ".dense{font-size:9px;line-height:1.1}.dense td{width:auto;min-width:1.5em;padding:.2em 0}"
    ".dense .top th{padding:.4em .1em}";
constexpr int kMostWideColumns = 24;

TextTable SummaryTable(const v1::Scores& scores) {
  TextTable table = {
      {"MEASURE", "VALUE"},
      {"clips", absl::StrCat(scores.num_clips())},
      {"family accuracy", Percent(scores.accuracy())},
      {"family mean recall", Percent(scores.mean_recall())},
      {"family in the top 3", Percent(scores.top3_accuracy())},
      {"family calibration error", absl::StrFormat("%.3f", scores.calibration_error())},
      {"answers not uncertain", Percent(scores.certain_share())},
      {"accuracy of those", Percent(scores.certain_accuracy())}};
  if (scores.has_instrument()) {
    const v1::Scores& instrument = scores.instrument();
    table.insert(
        table.end(),
        {{"clips with an instrument", absl::StrCat(instrument.num_clips())},
         {"instrument accuracy", Percent(instrument.accuracy())},
         {"instrument mean recall", Percent(instrument.mean_recall())},
         {"instrument in the top 3", Percent(instrument.top3_accuracy())},
         {"instrument calibration error", absl::StrFormat("%.3f", instrument.calibration_error())},
         {"instruments not uncertain", Percent(instrument.certain_share())},
         {"instruments right of those", Percent(instrument.certain_accuracy())}});
  }
  const v1::NoteScores& note = scores.note();
  if (note.num_clips() > 0) {
    table.insert(table.end(),
                 {{"clips with a note label", absl::StrCat(note.num_clips())},
                  {"note accuracy", Percent(note.accuracy())},
                  {"octave errors", absl::StrCat(note.octave_errors())},
                  {"pitched clips without a note", absl::StrCat(note.without_note())},
                  {"note calibration error", absl::StrFormat("%.3f", note.calibration_error())}});
  }
  if (note.num_unpitched() > 0) {
    table.insert(table.end(),
                 {{"unpitched clips", absl::StrCat(note.num_unpitched())},
                  {"of those without a note", absl::StrCat(note.unpitched_without_note())}});
  }
  return table;
}

TextTable RecallTable(const v1::Scores& scores, const char* title) {
  TextTable table = {{title, "CLIPS", "RECALL", "MOST OFTEN TAKEN FOR"}};
  for (int c = 0; c < scores.classes_size(); ++c) {
    const v1::ClassScore& score = scores.classes(c);
    if (score.num_clips() == 0) continue;
    int most = 0;
    std::string rival;
    for (int other = 0; other < score.answers_size(); ++other) {
      if (other == c || score.answers(other) <= most) continue;
      most = score.answers(other);
      rival = absl::StrCat(scores.classes(other).label(), " (", most, ")");
    }
    table.push_back(
        {score.label(), absl::StrCat(score.num_clips()), Percent(score.recall()), rival});
  }
  return table;
}

std::vector<TextTable> TablesOf(const v1::Scores& scores) {
  std::vector<TextTable> tables = {SummaryTable(scores), RecallTable(scores, "LABEL")};
  if (scores.has_instrument()) tables.push_back(RecallTable(scores.instrument(), "INSTRUMENT"));
  for (const auto& [title, worst] : {std::pair("WORST FAMILY ANSWERS", &scores.worst()),
                                     std::pair("WORST NOTE ANSWERS", &scores.note().worst())}) {
    if (worst->empty()) continue;
    tables.push_back({{title, "TRUTH", "ANSWER", "CONFIDENCE"}});
    for (const v1::Mistake& mistake : *worst)
      tables.back().push_back(
          {mistake.path(), mistake.truth(), mistake.answer(), Percent(mistake.confidence())});
  }
  return tables;
}

std::string ConfusionHtml(const v1::Scores& scores, const char* title) {
  std::string html = absl::StrCat(
      "<h3>", title,
      "</h3><p>A row is a true label and a column an answer. Cells count clips, "
      "and are shaded by their share of the row.</p>\n<table class='matrix",
      scores.classes_size() > kMostWideColumns ? " dense" : "", "'><tr class=top><th></th>");
  for (const v1::ClassScore& score : scores.classes())
    absl::StrAppend(&html, "<th>", MarkupText(score.label()), "</th>");
  for (const v1::ClassScore& score : scores.classes()) {
    if (score.num_clips() == 0) continue;
    absl::StrAppend(&html, "</tr>\n<tr><th>", MarkupText(score.label()), "</th>");
    for (const int count : score.answers()) {
      const double share = static_cast<double>(count) / score.num_clips();
      absl::StrAppendFormat(&html, "<td style=\"background:rgba(23,92,168,%.2f)%s\">%s</td>", share,
                            share > 0.55 ? ";color:#fff" : "",
                            count > 0 ? absl::StrCat(count) : "");
    }
  }
  return html + "</tr></table>\n";
}

}  // namespace

std::string EvaluationAsText(const v1::Evaluation& evaluation) {
  std::string text = absl::StrCat("Method: ", evaluation.method(), "\n");
  for (const v1::Scores& scores : evaluation.sets()) {
    absl::StrAppend(&text, "\n== ", TerminalText(scores.name()), "\n");
    for (const TextTable& table : TablesOf(scores))
      absl::StrAppend(&text, "\n", TableAsText(table));
  }
  return text;
}

std::string EvaluationAsHtml(const v1::Evaluation& evaluation) {
  std::string html = absl::StrCat(
      "<!doctype html>\n<html lang=en><meta charset=utf-8><title>Timbrel evaluation</title><style>",
      kReportStyle,
      "</style>\n<h1>Timbrel evaluation</h1>\n<p>Method: ", MarkupText(evaluation.method()),
      "</p>\n");
  for (const std::string& warning : evaluation.warnings())
    absl::StrAppend(&html, "<p class=warning>Warning: ", MarkupText(warning), "</p>\n");
  for (const v1::Scores& scores : evaluation.sets()) {
    const std::vector<TextTable> tables = TablesOf(scores);
    absl::StrAppend(&html, "<h2>", MarkupText(scores.name()), "</h2>\n", TableAsHtml(tables[0]),
                    ConfusionHtml(scores, "Confusion matrix"));
    if (scores.has_instrument())
      html += ConfusionHtml(scores.instrument(), "Confusion matrix of the instruments");
    for (size_t i = 1; i < tables.size(); ++i) html += TableAsHtml(tables[i]);
  }
  return html + "</html>\n";
}

}  // namespace timbrel
