#include "models/training/label_audit.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <set>

#include "base/status_macros.h"
#include "models/heads/head.h"
#include "models/training/splits.h"

namespace timbrel {
namespace {

constexpr int kAuditFolds = 5;
constexpr int kAuditRounds = 3;
// A clip is a suspect from this doubt on. Leaving out near calls too would blur the labels'
// borders.
constexpr double kDoubtOfSuspect = 2;

// Each label's scores for one clip, one from each round whose model knew the label.
using ScoresOfLabels = std::map<std::string, std::vector<double>>;

// Scores the examples that are `held_out` by a model of those that are `kept`.
absl::Status AddScores(const Analyzer& analyzer, Examples kept, const TrainingOptions& options,
                       Examples examples, std::span<const size_t> held_out,
                       std::vector<ScoresOfLabels>& scores) {
  std::set<std::string> labels;
  for (const Example* example : kept) labels.insert(example->labels.label);
  if (labels.size() < 2 || held_out.empty()) return absl::OkStatus();
  TIMBREL_ASSIGN_OR_RETURN(const v1::ModelFile model, TrainModel(analyzer, kept, {}, options));
  TIMBREL_ASSIGN_OR_RETURN(const Head head,
                           Head::Create(model.family(), model.family().projection().mean_size()));
  for (const size_t i : held_out) {
    const Head::Verdict verdict = head.Judge(examples[i]->features.family, model.recipe().vote());
    for (size_t label = 0; label < head.labels().size(); ++label)
      scores[i][head.labels()[label]].push_back(verdict.tally.scores[label]);
  }
  return absl::OkStatus();
}

// For each item, the log of how much likelier its label is among the rest of its group than among
// all items. Each group has a few imagined members, labelled as all items are (a Dirichlet prior).
// Their number is the one that predicts best, so groups that say nothing of labels count for none.
std::vector<double> SupportOfGroups(std::span<const SplitItem> items) {
  constexpr int kMostImaginedMembers = 1024;
  std::map<std::string, double> of_label, of_group;
  std::map<std::pair<std::string, std::string>, double> of_both;
  for (const SplitItem& item : items) {
    of_label[item.label] += 1.0 / static_cast<double>(items.size());
    if (item.group.empty()) continue;
    ++of_group[item.group];
    ++of_both[{item.group, item.label}];
  }
  std::vector<double> best(items.size()), support(items.size());
  for (int imagined = 1; imagined <= kMostImaginedMembers; imagined *= 2) {
    for (size_t i = 0; i < items.size(); ++i) {
      if (items[i].group.empty()) continue;
      const double mates = of_group[items[i].group] - 1;
      const double agreeing = of_both[{items[i].group, items[i].label}] - 1;
      support[i] = std::log((agreeing / of_label[items[i].label] + imagined) / (mates + imagined));
    }
    if (std::reduce(support.begin(), support.end()) > std::reduce(best.begin(), best.end()))
      best = support;
  }
  return best;
}

LabelDoubt DoubtOf(const std::string& label, ScoresOfLabels scores, double support_of_group) {
  const auto mean = [](const std::vector<double>& values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
  };
  const auto own = scores.extract(label);
  if (!own || scores.empty()) return {};
  const auto rival =
      std::ranges::max_element(scores, {}, [&](const auto& entry) { return mean(entry.second); });
  return {-mean(own.mapped()) / kVoteSoftness - support_of_group, rival->first};
}

}  // namespace

absl::StatusOr<std::vector<LabelDoubt>> AuditLabels(const Analyzer& analyzer, Examples examples,
                                                    TrainingOptions options) {
  options.tune = options.calibrate = false;
  std::vector<SplitItem> items;
  for (const Example* example : examples)
    items.push_back({example->labels.label, example->labels.group});
  const std::vector<double> support = SupportOfGroups(items);
  for (SplitItem& item : items) item.group.clear();
  std::vector<LabelDoubt> doubts(examples.size());
  std::vector<ScoresOfLabels> scores(examples.size());
  for (int round = 0; round < kAuditRounds; ++round) {
    const std::vector<int> fold_of = AssignFolds(items, kAuditFolds, options.seed + round);
    for (int fold = 0; fold < kAuditFolds; ++fold) {
      std::vector<const Example*> kept;
      std::vector<size_t> held_out;
      for (size_t i = 0; i < examples.size(); ++i) {
        if (examples[i]->features.silent()) continue;
        if (fold_of[i] == fold) {
          held_out.push_back(i);
        } else if (doubts[i].doubt < kDoubtOfSuspect) {
          kept.push_back(examples[i]);
        }
      }
      TIMBREL_RETURN_IF_ERROR(AddScores(analyzer, kept, options, examples, held_out, scores));
    }
    for (size_t i = 0; i < examples.size(); ++i)
      doubts[i] = DoubtOf(items[i].label, scores[i], support[i]);
  }
  return doubts;
}

}  // namespace timbrel
