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

// For each example, the log of how much likelier its label is in the rest of its group than in all
// the data. Each group has a few imagined members, labelled as the data is (a Dirichlet prior).
// Their number is the one that predicts best, so groups that say nothing of labels count for none.
std::vector<double> SupportOfGroups(Examples examples) {
  constexpr int kMostImaginedMembers = 1024;
  std::map<std::string, double> share_of_label, size_of_group;
  std::map<std::pair<std::string, std::string>, double> count_in_group;
  for (const Example* example : examples) {
    const ClipLabels& clip = example->labels;
    share_of_label[clip.label] += 1.0 / static_cast<double>(examples.size());
    ++size_of_group[clip.group];
    ++count_in_group[{clip.group, clip.label}];
  }
  std::vector<double> best(examples.size()), support(examples.size());
  for (int imagined = 1; imagined <= kMostImaginedMembers; imagined *= 2) {
    for (size_t i = 0; i < examples.size(); ++i) {
      const ClipLabels& clip = examples[i]->labels;
      if (clip.group.empty()) continue;
      const double mates = size_of_group[clip.group] - 1;
      const double agreeing = count_in_group[{clip.group, clip.label}] - 1;
      support[i] =
          std::log((agreeing / share_of_label[clip.label] + imagined) / (mates + imagined));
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
  for (const Example* example : examples) items.push_back({example->labels.label});
  const std::vector<double> support = SupportOfGroups(examples);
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
