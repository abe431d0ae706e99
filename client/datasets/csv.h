#ifndef TIMBREL_CLIENT_DATASETS_CSV_H_
#define TIMBREL_CLIENT_DATASETS_CSV_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

// UTF-8 from the bytes of a text file: UTF-8, UTF-16 with or without its mark, or else
// Windows-1252.
absl::StatusOr<std::string> DecodeTextFile(absl::string_view bytes);

// Reads rows as RFC 4180 has them, with any line ending. Fields lose their outer spaces.
class CsvReader {
 public:
  CsvReader(absl::string_view text, char separator) : rest_(text), separator_(separator) {}

  bool done() const { return rest_.empty(); }
  absl::StatusOr<std::vector<std::string>> NextRow();
  // The line, from 1, on which the last row started.
  int line() const { return row_line_; }

 private:
  bool TakeLineEnd();
  absl::Status TakeQuoted(std::string& field);

  absl::string_view rest_;
  char separator_;
  int next_line_ = 1;
  int row_line_ = 0;
};

// Without white space, no-break spaces and zero-width spaces at either end.
absl::string_view TrimSpaces(absl::string_view text);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_CSV_H_
