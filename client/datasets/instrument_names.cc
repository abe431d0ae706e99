#include "client/datasets/instrument_names.h"

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "client/datasets/csv.h"

namespace timbrel {
namespace {

absl::StatusOr<std::vector<v1::InstrumentName>> ParseInstrumentNames(absl::string_view bytes) {
  TIMBREL_ASSIGN_OR_RETURN(const std::string text, DecodeTextFile(bytes));
  CsvReader reader(text, ',');
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<std::string> header, reader.NextRow());
  using Row = std::vector<std::string>;
  if (header != Row{"instrument", "name"} && header != Row{"instrument", "name", "prior"})
    return absl::InvalidArgumentError(
        "line 1: the header must be: instrument,name or instrument,name,prior");
  std::vector<v1::InstrumentName> names;
  while (!reader.done()) {
    TIMBREL_ASSIGN_OR_RETURN(const std::vector<std::string> row, reader.NextRow());
    if (row.size() < 2 && (row.empty() || row[0].empty())) continue;
    if (row.size() < 2 || row.size() > header.size() || row[0].empty()) {
      return absl::InvalidArgumentError(absl::StrCat(
          "line ", reader.line(), ": a row has an instrument and its name, which may be empty"));
    }
    v1::InstrumentName& entry = names.emplace_back();
    entry.set_instrument(row[0]);
    entry.set_name(row[1]);
    if (row.size() == 2 || row[2].empty()) continue;
    float prior = 0;
    if (!absl::SimpleAtof(row[2], &prior) || !(prior > 0 && prior <= 1))
      return absl::InvalidArgumentError(
          absl::StrCat("line ", reader.line(), ": a prior is above 0 and at most 1"));
    entry.set_prior(prior);
  }
  return names;
}

}  // namespace

absl::StatusOr<std::vector<v1::InstrumentName>> ReadInstrumentNames(const std::string& path) {
  constexpr int64_t kMaxBytes = 1 << 20;
  const absl::StatusOr<std::string> bytes = ReadFile(path, kMaxBytes);
  auto names = bytes.ok() ? ParseInstrumentNames(*bytes) : bytes.status();
  TIMBREL_RETURN_IF_ERROR(About(path, names.status()));
  return names;
}

}  // namespace timbrel
