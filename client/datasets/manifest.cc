#include "client/datasets/manifest.h"

#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/datasets/csv.h"
#include "features/pitch/notes.h"
#include "models/answers/content.h"

namespace timbrel {
namespace {

using Row = std::vector<std::string>;

constexpr int kMaxTitleLines = 30;
constexpr size_t kMostNamedProblems = 20;
constexpr size_t kNoColumn = std::string::npos;

size_t FindColumn(const Row& header, const Row& names) {
  for (const std::string& name : names) {
    if (const std::optional<int> found = FindLabel(header, name)) return *found;
  }
  return kNoColumn;
}

size_t FindPathColumn(const Row& header) {
  return FindColumn(header, {"path", "file", "filename", "file_name", "file name"});
}

struct Table {
  Row header;
  CsvReader reader;  // Just past the header.
};

// The header is the first row that has a path column and another, under any separator.
absl::StatusOr<Table> FindHeader(absl::string_view text) {
  std::optional<Table> first;
  for (const char separator : {',', ';', '\t', '|'}) {
    CsvReader reader(text, separator);
    while (!reader.done() && reader.line() < (first ? first->reader.line() - 1 : kMaxTitleLines)) {
      const absl::StatusOr<Row> row = reader.NextRow();
      if (row.ok() && FindPathColumn(*row) != kNoColumn &&
          std::ssize(*row) - std::ranges::count(*row, "") >= 2)
        first = Table{*row, reader};
    }
  }
  if (first) return *first;
  return absl::InvalidArgumentError(
      "line 1: found no header with a `path` column and a label column, such as: path,family");
}

class RowReader {
 public:
  static absl::StatusOr<RowReader> Create(const Row& header, const DatasetOptions& options) {
    const auto column = [&](const std::string& chosen, const Row& usual,
                            bool required) -> absl::StatusOr<size_t> {
      const size_t found = FindColumn(header, chosen.empty() ? usual : Row{chosen});
      if (found != kNoColumn || (chosen.empty() && !required)) return found;
      return absl::InvalidArgumentError(absl::StrCat(
          "there is no column \"", chosen.empty() ? usual[0] : chosen, "\"; the columns are ",
          absl::StrJoin(header, ", "), required ? "; choose one with --label" : ""));
    };
    RowReader reader;
    reader.header_ = header;
    reader.path_ = FindPathColumn(header);
    reader.note_ = FindColumn(header, {"note", "midi", "pitch"});
    reader.instrument_ = FindColumn(header, {"instrument"});
    TIMBREL_ASSIGN_OR_RETURN(
        reader.label_,
        column(options.label_column, {"family", "label", "class", "instrument"}, true));
    reader.instrument_suffices_ = options.instrument_suffices;
    if (options.instrument_suffices && options.label_column.empty() &&
        reader.label_ == reader.instrument_)
      reader.label_ = kNoColumn;
    reader.of_answers_ = FindColumn(header, {"family_confidence"}) != kNoColumn;
    reader.escaped_ = reader.of_answers_ || FindColumn(header, {"label_doubt"}) != kNoColumn;
    reader.silent_ = FindColumn(header, {"silent"});
    reader.error_ = FindColumn(header, {"error"});
    TIMBREL_ASSIGN_OR_RETURN(reader.group_, column(options.group_column, {"group"}, false));
    TIMBREL_ASSIGN_OR_RETURN(reader.fold_, column(options.fold_column, {"fold"}, false));
    TIMBREL_ASSIGN_OR_RETURN(reader.content_, column(options.content_column, {}, false));
    return reader;
  }

  // Whether this is a row of `classify` that has no answer.
  bool Unanswered(const Row& row) const {
    const bool unlabelled = Cell(row, label_).empty() && Cell(row, instrument_).empty();
    return of_answers_ && (unlabelled || !Cell(row, error_).empty() ||
                           absl::EqualsIgnoreCase(Cell(row, silent_), "true"));
  }

  absl::StatusOr<DatasetClip> Read(const Row& row) const {
    const auto cell = [&](size_t column) { return Cell(row, column); };
    for (size_t extra = header_.size(); extra < row.size(); ++extra) {
      if (!row[extra].empty())
        return absl::InvalidArgumentError(
            "more fields than the header has; put quotes around a field that holds the separator");
    }
    const bool by_instrument =
        instrument_suffices_ && (label_ == kNoColumn || !cell(instrument_).empty());
    for (const size_t column : {path_, by_instrument ? instrument_ : label_}) {
      if (cell(column).empty())
        return absl::InvalidArgumentError(
            absl::StrCat("the column \"", header_[column], "\" is empty"));
    }
    DatasetClip clip{.path = cell(path_),
                     .labels = {cell(label_), cell(instrument_), cell(group_)},
                     .fold = cell(fold_)};
    clip.path_is_escaped = escaped_;
    clip.labels.edited_answer = of_answers_;
    clip.labels.content = absl::AsciiStrToLower(cell(content_));
    if (!clip.labels.content.empty() && std::ranges::count(kContents, clip.labels.content) == 0) {
      return absl::InvalidArgumentError(absl::StrCat(
          "\"", cell(content_), "\" is no content; choose from ", absl::StrJoin(kContents, ", ")));
    }
    const std::string note = absl::AsciiStrToLower(cell(note_));
    clip.labels.unpitched = note == "none" || note == "unpitched";
    const Row unknown = {"", "-", "?", "na", "n/a", "#n/a", "nan", "null"};
    if (!clip.labels.unpitched && std::ranges::count(unknown, note) == 0) {
      TIMBREL_ASSIGN_OR_RETURN(clip.labels.note, ParseNote(cell(note_)));
    }
    return clip;
  }

 private:
  std::string Cell(const Row& row, size_t column) const {
    if (column >= row.size()) return "";
    const std::string& cell = row[column];
    if (!escaped_) return cell;
    // Timbrel guards what a spreadsheet would run, and not every spreadsheet takes that off.
    const bool guarded = cell.starts_with('\'') &&
                         cell.find_first_of("=+-@") == cell.find_first_not_of(' ', 1) &&
                         cell.size() > 2;
    const std::string text = cell.substr(guarded ? 1 : 0);
    return column == path_ ? text : FromTerminalText(text);
  }

  Row header_;
  bool instrument_suffices_ = false;
  bool of_answers_ = false;
  bool escaped_ = false;
  size_t silent_ = kNoColumn;
  size_t error_ = kNoColumn;
  size_t path_ = kNoColumn;
  size_t label_ = kNoColumn;
  size_t note_ = kNoColumn;
  size_t instrument_ = kNoColumn;
  size_t group_ = kNoColumn;
  size_t fold_ = kNoColumn;
  size_t content_ = kNoColumn;
};

}  // namespace

absl::StatusOr<Dataset> ParseManifest(absl::string_view bytes, const DatasetOptions& options) {
  TIMBREL_ASSIGN_OR_RETURN(const std::string text, DecodeTextFile(bytes));
  TIMBREL_ASSIGN_OR_RETURN(Table table, FindHeader(text));
  const auto on_this_line = [&](const absl::Status& status) {
    return About(absl::StrCat("line ", table.reader.line()), status);
  };
  const absl::StatusOr<RowReader> rows = RowReader::Create(table.header, options);
  TIMBREL_RETURN_IF_ERROR(on_this_line(rows.status()));
  Dataset clips;
  RowReport own;
  RowReport& report = options.report != nullptr ? *options.report : own;
  while (!table.reader.done()) {
    const absl::StatusOr<Row> row = table.reader.NextRow();
    if (!row.ok()) {  // What follows a broken quote cannot be told apart.
      report.problems.emplace_back(row.status().message());
      break;
    }
    if (std::ranges::all_of(*row, &std::string::empty) || *row == table.header) continue;
    if (rows->Unanswered(*row)) {
      ++report.num_unanswered;
    } else if (absl::StatusOr<DatasetClip> clip = rows->Read(*row); clip.ok()) {
      clip->line = table.reader.line();
      clips.push_back(*std::move(clip));
    } else {
      report.problems.emplace_back(on_this_line(clip.status()).message());
    }
  }
  if (own.problems.size() > kMostNamedProblems) {
    own.problems[kMostNamedProblems] =
        absl::StrCat(own.problems.size() - kMostNamedProblems, " more rows are bad");
    own.problems.resize(kMostNamedProblems + 1);
  }
  if (!own.problems.empty()) return absl::InvalidArgumentError(absl::StrJoin(own.problems, ". "));
  if (clips.empty() && report.problems.empty())
    return absl::InvalidArgumentError("the manifest has a header but no clips");
  return clips;
}

}  // namespace timbrel
