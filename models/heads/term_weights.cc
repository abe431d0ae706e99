#include "models/heads/term_weights.h"

#include <algorithm>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"

namespace timbrel {

std::vector<float> ParseWeights(absl::string_view file, std::span<const char* const> terms) {
  std::vector<float> weights(terms.size());
  for (const absl::string_view line : absl::StrSplit(file, '\n')) {
    const std::pair<absl::string_view, absl::string_view> fields = absl::StrSplit(line, ' ');
    const auto term = std::ranges::find(terms, fields.first);
    if (term != terms.end() && !absl::SimpleAtof(fields.second, &weights[term - terms.begin()]))
      std::abort();
  }
  return weights;
}

std::string FormatWeights(std::span<const char* const> terms, std::span<const float> weights) {
  std::string text;
  for (size_t i = 0; i < terms.size(); ++i)
    absl::StrAppendFormat(&text, "%s %.2f\n", terms[i], weights[i]);
  return text;
}

}  // namespace timbrel
