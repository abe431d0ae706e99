#include "base/labels.h"

#include <utf8proc.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

#include "absl/strings/str_cat.h"
#include "base/text.h"

namespace timbrel {
namespace {

std::string Normalise(const std::string& label, int options,
                      utf8proc_custom_func replace = nullptr) {
  std::string text = ToUtf8(label);
  utf8proc_uint8_t* bytes = nullptr;
  const utf8proc_ssize_t size = utf8proc_map_custom(
      reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text), &bytes,
      static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE | options), replace,
      nullptr);
  const std::unique_ptr<void, void (*)(void*)> owner(bytes, &std::free);
  if (size >= 0) text.assign(reinterpret_cast<const char*>(bytes), size);
  return text;
}

// Turns punctuation and spaces into a character that UTF8PROC_IGNORE drops. A sharp is part of a
// note's name.
utf8proc_int32_t HidePunctuation(utf8proc_int32_t code, void*) {
  constexpr utf8proc_int32_t kZeroWidthSpace = 0x200B;
  const char category = utf8proc_category_string(code)[0];
  const bool sharp = code == U'#' || code == U'\uFF03';
  return (category == 'P' && !sharp) || category == 'Z' ? kZeroWidthSpace : code;
}

}  // namespace

std::string FoldCase(const std::string& label) {
  // Composed first: folding an unordered run of accents is not stable (Unicode, section 3.13).
  return Normalise(Normalise(label, 0), UTF8PROC_CASEFOLD);
}

std::optional<int> FindLabel(std::span<const std::string> labels, const std::string& name) {
  auto found = std::ranges::find(labels, name);
  if (found == labels.end()) found = std::ranges::find(labels, FoldCase(name), FoldCase);
  if (found == labels.end()) return std::nullopt;
  return static_cast<int>(found - labels.begin());
}

void UnifySpellings(std::span<std::string* const> labels) {
  std::map<std::string, int> counts;
  for (const std::string* label : labels) ++counts[*label];
  std::map<std::string, std::string> commonest;
  for (const auto& [spelling, count] : counts) {
    std::string& chosen = commonest.emplace(FoldCase(spelling), spelling).first->second;
    if (count >= counts.at(chosen)) chosen = spelling;  // In a tie, lower case sorts last and wins.
  }
  std::map<std::string, std::string> unified;
  for (const auto& [spelling, count] : counts)
    unified[spelling] = Normalise(commonest.at(FoldCase(spelling)), 0);
  for (std::string* label : labels) *label = unified.at(*label);
}

std::optional<std::string> LookAlikeLabels::Add(const std::string& label) {
  auto& alike = spellings_[Normalise(label, UTF8PROC_CASEFOLD | UTF8PROC_COMPAT | UTF8PROC_IGNORE,
                                     HidePunctuation)];
  const std::string earlier = alike.empty() ? "" : alike.begin()->second;
  if (!alike.emplace(FoldCase(label), label).second || alike.size() == 1) return std::nullopt;
  return absl::StrCat("the labels \"", earlier, "\" and \"", label,
                      "\" differ only by punctuation or width, and stay two labels; spell them "
                      "alike if they are one");
}

}  // namespace timbrel
