#include "models/training/inner_validation.h"

#include <algorithm>
#include <map>
#include <set>

#include "base/status_macros.h"
#include "models/answers/instruments.h"
#include "models/heads/head.h"
#include "models/training/head_fitting.h"
#include "models/training/held_out.h"

namespace timbrel {
namespace {

// These bounds leave enough for a calibration; more would only take time. A network that is trained
// much less than the final one is less bold, and its calibration would make that one too sure.
constexpr size_t kMaxInnerExamples = 40000;
constexpr int64_t kMaxInnerEpochs = 6;
// A held-out clip is judged as it is and, if it has altered copies, on a phone and in a room.
constexpr size_t kJudgedTakes = 3;
// It counts as often as people play its instrument, and each simulated copy this much less.
constexpr double kWeightOfCopy = 0.5;

Progress PartOfFold(const Progress& progress, size_t fold) {
  return AsPart(progress, static_cast<double>(fold) / kInnerFolds,
                static_cast<double>(fold + 1) / kInnerFolds);
}

}  // namespace

absl::StatusOr<InnerValidation> InnerValidation::Create(std::vector<const HeadExample*> examples,
                                                        const v1::Recipe& recipe,
                                                        const TrainingOptions& options,
                                                        const Progress& progress) {
  if (examples.size() > kMaxInnerExamples) {
    Random(options.seed).Shuffle(examples);
    examples.resize(kMaxInnerExamples);
  }
  std::vector<SplitItem> items;
  for (const HeadExample* example : examples) {
    if (example->may_hold_out) items.push_back({example->label, example->group});
  }
  std::string split = PrepareSplit(items);
  const std::vector<int> fold_of = AssignFolds(items, kInnerFolds, options.seed);
  TrainingOptions bounded = options;
  bounded.max_shown_vectors =
      std::min(options.max_shown_vectors, kMaxInnerEpochs * options.max_metric_vectors);
  std::vector<Fold> folds;
  for (int fold = 0; fold < kInnerFolds; ++fold) {
    std::vector<const HeadExample*> kept;
    std::vector<const HeadExample*> held_out;
    size_t item = 0;
    std::set<std::string> held_groups;
    for (const HeadExample* example : examples) {
      const bool held = example->may_hold_out && fold_of[item++] == fold;
      (held ? held_out : kept).push_back(example);
      if (held && !items[item - 1].group.empty()) held_groups.insert(example->group);
    }
    // Other clips of a held-out group, such as mixes of its notes, would give its sound away.
    std::erase_if(kept, [&](const HeadExample* example) {
      return !example->may_hold_out && held_groups.contains(example->group);
    });
    if (held_out.empty() || kept.empty()) continue;
    TIMBREL_ASSIGN_OR_RETURN(TrainingSet set,
                             PrepareTrainingSet(kept, recipe, bounded, PartOfFold(progress, fold)));
    if (set.labels.size() >= 2) folds.push_back({std::move(set), std::move(held_out)});
  }
  return InnerValidation(options, std::move(folds), std::move(split));
}

absl::StatusOr<InnerValidation::Result> InnerValidation::Run(const v1::Recipe& recipe,
                                                             const Progress& progress) const {
  Result result;
  std::map<std::string, std::pair<double, double>> right_and_all;
  std::vector<std::pair<std::string, std::string>> answered;
  for (size_t f = 0; f < folds_.size(); ++f) {
    const auto& [set, held_out] = folds_[f];
    TIMBREL_ASSIGN_OR_RETURN(const TrainedHead trained,
                             FitHead(set, recipe, options_, PartOfFold(progress, f)));
    JudgedFold& judged = result.folds.emplace_back(
        JudgedFold{trained.head, static_cast<int>(set.projection.mean.size())});
    TIMBREL_ASSIGN_OR_RETURN(const Head head, Head::Create(judged.head, judged.num_features));
    for (const HeadExample* example : held_out) {
      const int winner = head.Judge(*example->takes[0], recipe.vote()).tally.winner;
      answered.emplace_back(example->label, set.labels[winner]);
      // A label that this fold never learned counts as missed, but can calibrate nothing.
      if (!std::ranges::binary_search(set.labels, example->label)) continue;
      for (size_t take = 0; take < std::min(example->takes.size(), kJudgedTakes); ++take) {
        if (example->takes[take]->empty()) continue;
        const Head::Verdict verdict = head.Judge(*example->takes[take], recipe.vote());
        const double weight =
            PriorOf(head.instruments(), example->instrument()) * (take == 0 ? 1 : kWeightOfCopy);
        judged.takes.push_back({example, take, verdict, weight});
        const bool right = set.labels[verdict.tally.winner] == example->label;
        result.answers.push_back({verdict.evidence, right, weight});
        result.similarities.push_back(verdict.similarity);
        right_and_all[example->label].first += right ? 1 : 0;
        ++right_and_all[example->label].second;
      }
    }
  }
  for (const auto& [label, counts] : right_and_all) {
    result.score += counts.first / static_cast<double>(result.answers.size()) +
                    counts.first / counts.second / static_cast<double>(right_and_all.size());
  }
  result.scores = ScoreHeldOut(answered, split_);
  return result;
}

}  // namespace timbrel
