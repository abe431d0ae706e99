#include "models/training/held_out.h"

#include <algorithm>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "models/answers/answers.h"

namespace timbrel {

std::string PrepareSplit(std::span<SplitItem> items) {
  std::map<std::string, std::set<std::string>> groups_of_label;
  for (const SplitItem& item : items) groups_of_label[item.label].insert(item.group);
  for (SplitItem& item : items) {
    if (groups_of_label[item.label].size() == 1) item.group.clear();
  }
  const auto loose = std::ranges::count(items, "", &SplitItem::group);
  const std::string folds = absl::StrCat(kInnerFolds, " folds of ");
  if (loose == 0) return folds + "whole groups";
  if (loose == std::ssize(items))
    return folds + "clips at random, which flatters a model if it is to meet other instruments";
  return absl::StrCat(folds, "whole groups, but ", loose,
                      " clips at random: they have no group, or their label has only one");
}

v1::HeldOutScores ScoreHeldOut(std::span<const std::pair<std::string, std::string>> answers,
                               const std::string& split) {
  constexpr size_t kMostConfusions = 5;
  std::map<std::string, std::map<std::string, int>> counts;
  for (const auto& [truth, answer] : answers) ++counts[truth][answer];
  v1::HeldOutScores scores;
  std::vector<v1::HeldOutScores::Confusion> confusions;
  double right = 0;
  for (auto& [truth, row] : counts) {
    v1::HeldOutScores::Recall& recall = *scores.add_recalls();
    recall.set_label(truth);
    for (const auto& [answer, count] : row) {
      recall.set_num_clips(recall.num_clips() + count);
      if (answer == truth) continue;
      confusions.emplace_back().set_truth(truth);
      confusions.back().set_answer(answer);
      confusions.back().set_num_clips(count);
    }
    recall.set_recall(Rounded(static_cast<double>(row[truth]) / recall.num_clips(), 5));
    right += row[truth];
  }
  std::ranges::stable_sort(confusions, std::greater(), &v1::HeldOutScores::Confusion::num_clips);
  confusions.resize(std::min(confusions.size(), kMostConfusions));
  scores.mutable_confusions()->Assign(confusions.begin(), confusions.end());
  scores.set_split(split);
  scores.set_num_clips(static_cast<int>(answers.size()));
  scores.set_accuracy(Rounded(right / std::max(1, scores.num_clips()), 5));
  return scores;
}

std::string ShowConfusions(const v1::HeldOutScores& scores) {
  return absl::StrJoin(scores.confusions(), ", ", [](std::string* out, const auto& confusion) {
    absl::StrAppend(out, confusion.truth(), " as ", confusion.answer(), " (", confusion.num_clips(),
                    ")");
  });
}

}  // namespace timbrel
