#include "client/datasets/manifest.h"

#include <algorithm>
#include <optional>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "client/datasets/csv.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

using Row = std::vector<std::string>;

constexpr int kMaxTitleLines = 30;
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
    TIMBREL_ASSIGN_OR_RETURN(reader.group_, column(options.group_column, {"group"}, false));
    TIMBREL_ASSIGN_OR_RETURN(reader.fold_, column(options.fold_column, {"fold"}, false));
    return reader;
  }

  absl::StatusOr<DatasetClip> Read(const Row& row) const {
    const auto cell = [&](size_t column) { return column < row.size() ? row[column] : ""; };
    for (size_t extra = header_.size(); extra < row.size(); ++extra) {
      if (!row[extra].empty())
        return absl::InvalidArgumentError(
            "more fields than the header has; put quotes around a field that holds the separator");
    }
    for (const size_t column : {path_, label_}) {
      if (cell(column).empty())
        return absl::InvalidArgumentError(
            absl::StrCat("the column \"", header_[column], "\" is empty"));
    }
    DatasetClip clip{.path = cell(path_),
                     .labels = {cell(label_), cell(instrument_), cell(group_)},
                     .fold = cell(fold_)};
    const std::string note = absl::AsciiStrToLower(cell(note_));
    clip.labels.unpitched = note == "none" || note == "unpitched";
    const Row unknown = {"", "-", "?", "na", "n/a", "#n/a", "nan", "null"};
    if (!clip.labels.unpitched && std::ranges::count(unknown, note) == 0) {
      TIMBREL_ASSIGN_OR_RETURN(clip.labels.note, ParseNote(cell(note_)));
    }
    return clip;
  }

 private:
  Row header_;
  size_t path_ = kNoColumn;
  size_t label_ = kNoColumn;
  size_t note_ = kNoColumn;
  size_t instrument_ = kNoColumn;
  size_t group_ = kNoColumn;
  size_t fold_ = kNoColumn;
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
  while (!table.reader.done()) {
    TIMBREL_ASSIGN_OR_RETURN(const Row row, table.reader.NextRow());
    if (std::ranges::all_of(row, &std::string::empty) || row == table.header) continue;
    absl::StatusOr<DatasetClip> clip = rows->Read(row);
    TIMBREL_RETURN_IF_ERROR(on_this_line(clip.status()));
    clip->line = table.reader.line();
    clips.push_back(*std::move(clip));
  }
  if (clips.empty()) return absl::InvalidArgumentError("the manifest has a header but no clips");
  return clips;
}

}  // namespace timbrel
