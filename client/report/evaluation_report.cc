#include "client/report/evaluation_report.h"

#include <algorithm>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "base/labels.h"
#include "base/text.h"
#include "client/report/text_table.h"

namespace timbrel {
namespace {

constexpr char kReportStyle[] =
    "body{font:15px/1.4 system-ui,sans-serif;color:#1b2430;margin:2em "
    "auto;max-width:62em;padding:0 1em}"
    "table{border-collapse:collapse;margin:1em 0}th,td{padding:.2em .8em;text-align:left}"
    "th{border-bottom:1px solid #98a2ae}.n{text-align:right}.warning{color:#a33b00}"
    "div{display:flex;flex-wrap:wrap;gap:0 3em;align-items:start}"
    "audio{height:2em;width:15em;vertical-align:middle}.path{overflow-wrap:anywhere}"
    ".matrix td{width:2.4em;padding:.3em 0;text-align:center;border:1px solid #e4e8ec}"
    ".matrix th{border:0;font-weight:400;text-align:right}"
    ".matrix .top "
    "th{writing-mode:vertical-rl;transform:rotate(180deg);text-align:left;padding:.5em .4em}"
    ".dense{font-size:9px;line-height:1.1}.dense td{width:auto;min-width:1.5em;padding:.2em 0}"
    ".dense .top th{padding:.4em .1em}";
constexpr int kMostWideColumns = 24;

// `subject` is what the rows are about, such as "family ", or nothing for a user's own labels.
void AddRates(const v1::Scores& scores, const std::string& subject, TextTable& table) {
  table.push_back({subject + "accuracy", Percent(scores.accuracy())});
  table.push_back({subject + "mean recall", Percent(scores.mean_recall())});
  // Among three labels or fewer, the right one is always there.
  if (!scores.has_num_labels() || scores.num_labels() > 3)
    table.push_back({subject + "in the top 3", Percent(scores.top3_accuracy())});
  table.push_back(
      {subject + "calibration error", absl::StrFormat("%.3f", scores.calibration_error())});
}

TextTable SummaryTable(const v1::Scores& scores) {
  TextTable table = {{"MEASURE", "VALUE"}, {"clips", absl::StrCat(scores.num_clips())}};
  AddRates(scores, scores.labels_are_families() ? "family " : "", table);
  table.push_back({"answers not uncertain", Percent(scores.certain_share())});
  table.push_back({"accuracy of those", Percent(scores.certain_accuracy())});
  if (scores.has_instrument()) {
    const v1::Scores& instrument = scores.instrument();
    table.push_back({"clips with an instrument", absl::StrCat(instrument.num_clips())});
    AddRates(instrument, "instrument ", table);
    table.push_back({"instruments not uncertain", Percent(instrument.certain_share())});
    table.push_back({"instruments right of those", Percent(instrument.certain_accuracy())});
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

std::vector<TextTable> TablesOf(const v1::Scores& scores, bool with_worst_labels = true) {
  std::vector<TextTable> tables = {SummaryTable(scores)};
  if (!scores.folds().empty()) tables.push_back({{"FOLD", "CLIPS", "ACCURACY"}});
  for (const v1::FoldScore& fold : scores.folds())
    tables.back().push_back(
        {fold.fold(), absl::StrCat(fold.num_clips()), Percent(fold.accuracy())});
  tables.push_back(RecallTable(scores, "LABEL"));
  if (scores.has_instrument()) tables.push_back(RecallTable(scores.instrument(), "INSTRUMENT"));
  const auto add_worst = [&](const char* title, const auto& worst) {
    if (!worst.empty()) tables.push_back({{title, "TRUTH", "ANSWER", "CONFIDENCE"}});
    for (const v1::Mistake& mistake : worst)
      tables.back().push_back(
          {mistake.path(), mistake.truth(), mistake.answer(), Percent(mistake.confidence())});
  };
  if (with_worst_labels)
    add_worst(scores.labels_are_families() ? "WORST FAMILY ANSWERS" : "WORST ANSWERS",
              scores.worst());
  add_worst("WORST NOTE ANSWERS", scores.note().worst());
  return tables;
}

std::string TitleOf(const v1::Scores& scores, const v1::Evaluation& evaluation) {
  return evaluation.comparisons().empty() ? scores.name()
                                          : absl::StrCat(scores.name(), ", by ", scores.model());
}

// Two models side by side on one data set.
struct SideBySide {
  SideBySide(const v1::Evaluation& evaluation, int set) {
    constexpr double kSignificance = 0.05;
    const v1::Scores& first = evaluation.sets(set);
    const v1::Scores& second = evaluation.sets(set + evaluation.comparisons_size());
    const v1::Comparison& comparison = evaluation.comparisons(set);
    title = absl::StrCat(first.model(), " and ", second.model(), " on ", first.name());
    table = {{"MEASURE", first.model(), second.model(), "CHANGE"}};
    const auto add = [&](const std::string& measure, double before, double after) {
      table.push_back({measure, Percent(before), Percent(after),
                       absl::StrFormat("%+.1f", 100 * (after - before))});
    };
    add("accuracy", first.accuracy(), second.accuracy());
    add("answers not uncertain", first.certain_share(), second.certain_share());
    add("accuracy of those", first.certain_accuracy(), second.certain_accuracy());
    for (const v1::ClassScore& score : first.classes()) {
      const auto other =
          std::ranges::find(second.classes(), FoldCase(score.label()),
                            [](const auto& entry) { return FoldCase(entry.label()); });
      if (score.has_recall() && other != second.classes().end())
        add("recall of " + score.label(), score.recall(), other->recall());
    }
    verdict = absl::StrFormat(
        "Clips that only %s got right: %d; only %s: %d. That %s (McNemar's test, p = %.3f).",
        first.model(), comparison.only_first_right(), second.model(),
        comparison.only_second_right(),
        comparison.p_value() < kSignificance ? "is more than chance" : "may be chance",
        comparison.p_value());
  }

  std::string title;
  TextTable table;
  std::string verdict;
};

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
    absl::StrAppend(&text, "\n== ", TerminalText(TitleOf(scores, evaluation)), "\n");
    for (const TextTable& table : TablesOf(scores))
      absl::StrAppend(&text, "\n", TableAsText(table));
  }
  for (int set = 0; set < evaluation.comparisons_size(); ++set) {
    const SideBySide both(evaluation, set);
    absl::StrAppend(&text, "\n== ", TerminalText(both.title), "\n\n", TableAsText(both.table), "\n",
                    TerminalText(both.verdict), "\n");
  }
  return text;
}

std::string EvaluationAsHtml(const v1::Evaluation& evaluation,
                             std::span<const std::string> doubtful_clips) {
  std::string html = absl::StrCat(
      "<!doctype html>\n<html lang=en><meta charset=utf-8><title>Timbrel evaluation</title><style>",
      kReportStyle,
      "</style>\n<h1>Timbrel evaluation</h1>\n<p>Method: ", MarkupText(evaluation.method()),
      "</p>\n");
  for (const std::string& warning : evaluation.warnings())
    absl::StrAppend(&html, "<p class=warning>Warning: ", MarkupText(warning), "</p>\n");
  for (int set = 0; set < evaluation.comparisons_size(); ++set) {
    const SideBySide both(evaluation, set);
    absl::StrAppend(&html, "<h2>", MarkupText(both.title), "</h2>\n", TableAsHtml(both.table),
                    "<p>", MarkupText(both.verdict), "</p>\n");
  }
  for (size_t set = 0; const v1::Scores& scores : evaluation.sets()) {
    const bool plays = set < doubtful_clips.size();
    absl::StrAppend(&html, "<h2>", MarkupText(TitleOf(scores, evaluation)), "</h2>\n<div>");
    for (const TextTable& table : TablesOf(scores, !plays)) html += TableAsHtml(table);
    absl::StrAppend(&html, "</div>\n", ConfusionHtml(scores, "Confusion matrix"),
                    plays ? doubtful_clips[set++] : "");
    if (scores.has_instrument())
      html += ConfusionHtml(scores.instrument(), "Confusion matrix of the instruments");
  }
  return html + "</html>\n";
}

}  // namespace timbrel
