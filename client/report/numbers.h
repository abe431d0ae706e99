#ifndef TIMBREL_CLIENT_REPORT_NUMBERS_H_
#define TIMBREL_CLIENT_REPORT_NUMBERS_H_

#include <cmath>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "features/math/matrix.h"

// Numbers in the formats that other programs read.
namespace timbrel {

// `missing` stands for NaN.
inline std::string NumberText(double value, const char* missing = "null") {
  return std::isfinite(value) ? absl::StrFormat("%.7g", value) : missing;
}

template <typename Values>
std::string JoinNumbers(const Values& values, const char* missing = "") {
  return absl::StrJoin(values, ",",
                       [&](std::string* out, double value) { *out += NumberText(value, missing); });
}

template <typename Values>
std::string JsonNumbers(const Values& values) {
  return "[" + JoinNumbers(values, "null") + "]";
}

inline std::string JsonMatrix(const Matrix& matrix) {
  std::string json = "[";
  for (int r = 0; r < matrix.rows(); ++r)
    absl::StrAppend(&json, r > 0 ? "," : "", JsonNumbers(matrix.row(r)));
  return json + "]";
}

// NumPy's file format, version 1.
inline std::string NpyBytes(std::span<const float> values, const std::string& shape) {
  std::string header =
      absl::StrCat("{'descr': '<f4', 'fortran_order': False, 'shape': (", shape, "), }");
  header.resize(117, ' ');  // So that the data starts at byte 128.
  return std::string("\x93NUMPY\x01\x00\x76\x00", 10) + header + "\n" +
         std::string(reinterpret_cast<const char*>(values.data()), values.size_bytes());
}

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_REPORT_NUMBERS_H_
