#ifndef TIMBREL_FEATURES_TIMBRE_COLUMNS_H_
#define TIMBREL_FEATURES_TIMBRE_COLUMNS_H_

#include <initializer_list>
#include <string>
#include <vector>

#include "absl/strings/str_cat.h"

namespace timbrel {

// The names of a feature set's columns, in order.
using Columns = std::vector<std::string>;

// Appends STEM_PART for each part.
template <typename Parts = std::initializer_list<const char*>>
void NameColumns(Columns& columns, absl::string_view stem, const Parts& parts) {
  for (const auto& part : parts) columns.push_back(absl::StrCat(stem, "_", part));
}

// Appends STEM_FIRST to STEM_LAST.
inline void NumberColumns(Columns& columns, absl::string_view stem, int first, int last) {
  for (int i = first; i <= last; ++i) columns.push_back(absl::StrCat(stem, "_", i));
}

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_COLUMNS_H_
