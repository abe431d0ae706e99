#ifndef TIMBREL_BASE_LABELS_H_
#define TIMBREL_BASE_LABELS_H_

#include <map>
#include <optional>
#include <span>
#include <string>

namespace timbrel {

// The one rule by which labels, and the names of columns, are matched.

// The form in which labels are compared: case-folded and composed (NFC).
std::string FoldCase(const std::string& label);

// The position of the label that `name` means. The very same spelling comes first.
std::optional<int> FindLabel(std::span<const std::string> labels, const std::string& name);

// Gives the labels that match each other the spelling that most of them have, composed.
void UnifySpellings(std::span<std::string* const> labels);

// Notices labels that stay apart though they were probably meant as one, such as "hi-hat" and
// "hi hat", or a label in full-width letters.
class LookAlikeLabels {
 public:
  // A warning if `label` is new, and differs from an earlier one only by punctuation or width.
  std::optional<std::string> Add(const std::string& label);

 private:
  std::map<std::string, std::map<std::string, std::string>> spellings_;  // By outline, then fold.
};

}  // namespace timbrel

#endif  // TIMBREL_BASE_LABELS_H_
