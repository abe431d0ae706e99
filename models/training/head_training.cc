#include "models/training/head_training.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "absl/strings/str_cat.h"
#include "base/status_macros.h"
#include "models/heads/calibration.h"
#include "models/heads/head.h"
#include "models/training/splits.h"

namespace timbrel {
namespace {

constexpr int kInnerFolds = 4;
// Above the 90% that is promised for answers that are not uncertain, as new data is never the same.
constexpr double kCertainPrecision = 0.92;
// Enough for the projection and for a calibration; more would only take time.
constexpr size_t kMaxInnerExamples = 30000;
constexpr int kMaxProjectionVectors = 150000;
// For the SVM behind a kind map.
constexpr int kVectorsPerLabel = 400;

// Projected vectors with their classes, ready for any C and gamma.
struct TrainingSet {
  std::vector<std::string> labels;
  Projection projection;
  KindMap kind_map;
  Matrix vectors;
  std::vector<int> classes;
  int num_vectors = 0;  // Before any draw.
};

// Reports as `stage`, whatever the stages within it are called.
Progress AsStage(const Progress& progress, std::string stage) {
  return [&progress, stage = std::move(stage)](absl::string_view, size_t done, size_t total) {
    return progress ? progress(stage, done, total) : absl::OkStatus();
  };
}

// A label keeps its own number where it has no finer ones, or where there are too many to score.
std::vector<int> NumberKinds(std::span<const HeadExample* const> examples) {
  constexpr size_t kMaxKinds = 1200;
  std::map<std::pair<std::string, std::string>, int> numbers;
  std::vector<int> kinds;
  for (const HeadExample* example : examples) {
    std::pair key(example->label, example->kind);
    if (numbers.size() >= kMaxKinds && !numbers.contains(key)) key.second.clear();
    kinds.push_back(numbers.emplace(key, numbers.size()).first->second);
  }
  return kinds;
}

Projection FitProjection(const Matrix& vectors, std::span<const int> kinds,
                         const v1::Recipe& recipe) {
  if (recipe.projection_size() > 0)
    return FitDiscriminant(vectors, kinds, recipe.projection_size(), recipe.shrinkage());
  // Guven scales nothing. Scaled alike, the noisy slopes of his narrow bands would drown the
  // levels.
  return recipe.has_bark_family() ? FitCommonScale(vectors) : FitScaling(vectors);
}

// Its outputs have few dimensions, so a draw of them gives the SVM all that it can use.
absl::Status ApplyKindMap(std::span<const int> kinds, const KindMapOptions& options,
                          TrainingSet& set) {
  TIMBREL_ASSIGN_OR_RETURN(set.kind_map, FitKindMap(set.vectors, kinds, set.classes, options));
  std::vector<int> rows(set.vectors.rows());
  std::iota(rows.begin(), rows.end(), 0);
  Random(options.seed, 1).Shuffle(rows);
  std::vector<int> counts(set.labels.size());
  std::erase_if(rows, [&](int row) { return ++counts[set.classes[row]] > kVectorsPerLabel; });
  std::vector<float> nearest;
  set.vectors = KindMapper(set.kind_map).Apply(set.vectors.SelectRows(rows), nearest);
  for (int& row : rows) row = set.classes[row];
  set.classes = std::move(rows);
  return absl::OkStatus();
}

absl::StatusOr<TrainingSet> Prepare(std::span<const HeadExample* const> examples,
                                    const v1::Recipe& recipe, const TrainingOptions& options,
                                    const std::string& stage) {
  std::set<std::string> labels;
  int num_vectors = 0;
  for (const HeadExample* example : examples) {
    labels.insert(example->label);
    for (const Matrix* take : example->takes) num_vectors += take->rows();
  }
  TrainingSet set{.labels = {labels.begin(), labels.end()}};
  const std::vector<int> kind_of = NumberKinds(examples);
  std::vector<int> kinds;
  Matrix sample;
  Random random(0);
  for (size_t i = 0; i < examples.size(); ++i) {
    if (!random.Chance(static_cast<double>(kMaxProjectionVectors) / num_vectors)) continue;
    for (const Matrix* take : examples[i]->takes) {
      for (int r = 0; r < take->rows(); ++r) sample.AppendRow(take->row(r));
      kinds.resize(sample.rows(), kind_of[i]);
    }
  }
  set.projection = FitProjection(sample, kinds, recipe);
  kinds.clear();
  for (size_t i = 0; i < examples.size(); ++i) {
    const HeadExample* example = examples[i];
    for (const Matrix* take : example->takes) {
      const Matrix projected = set.projection.Apply(*take);
      for (int r = 0; r < projected.rows(); ++r) set.vectors.AppendRow(projected.row(r));
    }
    set.classes.resize(set.vectors.rows(),
                       static_cast<int>(std::ranges::lower_bound(set.labels, example->label) -
                                        set.labels.begin()));
    kinds.resize(set.vectors.rows(), kind_of[i]);
  }
  set.num_vectors = num_vectors;
  if (recipe.kind_map_centres() > 0) {
    TIMBREL_RETURN_IF_ERROR(
        ApplyKindMap(kinds,
                     {recipe.kind_map_centres(), options.seed, options.threads,
                      AsStage(options.progress, stage), options.max_metric_vectors},
                     set));
  }
  return set;
}

absl::StatusOr<TrainedHead> Fit(const TrainingSet& set, const v1::Recipe& recipe,
                                const TrainingOptions& options, const std::string& stage) {
  SvmOptions svm_options{.c = recipe.c(),
                         .gamma = static_cast<float>(recipe.gamma()),
                         .max_working_set = options.max_working_set,
                         .seed = options.seed,
                         .threads = options.threads};
  // Every class carries the same total cost. Behind a kind map it is always that of a full draw,
  // because the low C that suits a full draw would leave a small set without a margin.
  const double size = set.kind_map.centres.empty() ? static_cast<double>(set.classes.size()) /
                                                         static_cast<double>(set.labels.size())
                                                   : kVectorsPerLabel;
  for (int c = 0; c < std::ssize(set.labels); ++c) {
    svm_options.class_weights.push_back(
        std::min(100.0, size / static_cast<double>(std::ranges::count(set.classes, c))));
  }
  TIMBREL_ASSIGN_OR_RETURN(const TrainedSvm svm, TrainSvm(set.vectors, set.classes, svm_options,
                                                          AsStage(options.progress, stage)));
  return TrainedHead{PackHead(set.labels, set.projection, svm, svm_options.gamma, set.kind_map),
                     recipe, set.num_vectors, svm.bounded_pairs};
}

class InnerValidation {
 public:
  struct Result {
    std::vector<HeldOutAnswer> answers;
    std::vector<double> similarities;
    double score = 0;  // Accuracy plus mean recall.
  };

  explicit InnerValidation(const TrainingOptions& options) : options_(options) {}

  absl::Status Split(std::vector<const HeadExample*> examples, const v1::Recipe& recipe) {
    if (examples.size() > kMaxInnerExamples) {
      Random(options_.seed).Shuffle(examples);
      examples.resize(kMaxInnerExamples);
    }
    std::map<std::string, std::set<std::string>> groups_of_label;
    for (const HeadExample* example : examples)
      groups_of_label[example->label].insert(example->group);
    std::vector<SplitItem> items;
    for (const HeadExample* example : examples) {
      // A label that one group holds alone could never be answered with that group held out.
      const bool grouped = groups_of_label[example->label].size() > 1;
      if (example->may_hold_out) items.push_back({example->label, grouped ? example->group : ""});
    }
    const std::vector<int> fold_of = AssignFolds(items, kInnerFolds, options_.seed);
    for (int fold = 0; fold < kInnerFolds; ++fold) {
      std::vector<const HeadExample*> kept;
      std::vector<const HeadExample*> held_out;
      size_t item = 0;
      for (const HeadExample* example : examples)
        (example->may_hold_out && fold_of[item++] == fold ? held_out : kept).push_back(example);
      if (held_out.empty() || kept.empty()) continue;
      TIMBREL_ASSIGN_OR_RETURN(
          TrainingSet set,
          Prepare(kept, recipe, options_,
                  absl::StrCat("learning the metric, part ", fold + 1, " of ", kInnerFolds)));
      if (set.labels.size() >= 2) folds_.push_back({std::move(set), std::move(held_out)});
    }
    return absl::OkStatus();
  }

  absl::StatusOr<Result> Run(const v1::Recipe& recipe) const {
    Result result;
    std::map<std::string, std::pair<double, double>> right_and_all;
    for (size_t f = 0; f < folds_.size(); ++f) {
      const auto& [set, held_out] = folds_[f];
      const std::string stage = absl::StrCat("validating C=", recipe.c(), " gamma=", recipe.gamma(),
                                             ", part ", f + 1, " of ", folds_.size());
      TIMBREL_ASSIGN_OR_RETURN(const TrainedHead trained, Fit(set, recipe, options_, stage));
      TIMBREL_ASSIGN_OR_RETURN(
          const Head head,
          Head::Create(trained.head, static_cast<int>(set.projection.mean.size())));
      for (const HeadExample* example : held_out) {
        if (!std::ranges::binary_search(set.labels, example->label)) continue;
        const Head::Verdict verdict = head.Judge(*example->takes[0], recipe.vote());
        const bool right = set.labels[verdict.tally.winner] == example->label;
        result.answers.push_back({verdict.evidence, right});
        result.similarities.push_back(verdict.similarity);
        right_and_all[example->label].first += right ? 1 : 0;
        ++right_and_all[example->label].second;
      }
    }
    for (const auto& [label, counts] : right_and_all) {
      result.score += counts.first / static_cast<double>(result.answers.size()) +
                      counts.first / counts.second / static_cast<double>(right_and_all.size());
    }
    return result;
  }

 private:
  struct Fold {
    TrainingSet set;
    std::vector<const HeadExample*> held_out;
  };

  const TrainingOptions& options_;
  std::vector<Fold> folds_;
};

// Steps gamma and then C, in whichever direction helps, for as long as it does.
absl::Status Tune(const InnerValidation& validation, v1::Recipe& recipe,
                  InnerValidation::Result& best) {
  constexpr int kMaxSteps = 3;
  for (const auto& [c_step, gamma_step] : {std::pair(1.0, 2.0), std::pair(4.0, 1.0)}) {
    bool moved = false;
    for (const double direction : {1.0, -1.0}) {
      for (int step = 0; step < kMaxSteps && (direction > 0 || step > 0 || !moved); ++step) {
        v1::Recipe trial = recipe;
        trial.set_c(std::clamp(recipe.c() * std::pow(c_step, direction), 1e-3, 1e4));
        trial.set_gamma(std::clamp(recipe.gamma() * std::pow(gamma_step, direction), 1e-3, 1e3));
        TIMBREL_ASSIGN_OR_RETURN(InnerValidation::Result result, validation.Run(trial));
        if (result.score <= best.score) break;
        recipe = trial;
        best = std::move(result);
        moved = true;
      }
    }
  }
  return absl::OkStatus();
}

v1::Calibration Calibrate(InnerValidation::Result result) {
  const std::vector<double> weights = FitLogistic(result.answers, Head::PriorWeights());
  v1::Calibration calibration;
  calibration.mutable_weights()->Assign(weights.begin(), weights.end());
  calibration.set_threshold(ThresholdForPrecision(result.answers, weights, kCertainPrecision));
  calibration.set_num_answers(static_cast<int>(result.answers.size()));
  std::ranges::sort(result.similarities);
  if (!result.similarities.empty())
    calibration.set_min_similarity(0.9 * result.similarities[result.similarities.size() / 100]);
  return calibration;
}

}  // namespace

absl::StatusOr<TrainedHead> TrainHead(std::span<const HeadExample> examples,
                                      const v1::Recipe& recipe, const TrainingOptions& options) {
  std::vector<const HeadExample*> all;
  for (const HeadExample& example : examples) all.push_back(&example);
  v1::Recipe chosen = recipe;
  InnerValidation::Result held_out;
  if (options.calibrate || options.tune) {
    InnerValidation validation(options);
    TIMBREL_RETURN_IF_ERROR(validation.Split(all, recipe));
    TIMBREL_ASSIGN_OR_RETURN(held_out, validation.Run(recipe));
    if (options.tune) TIMBREL_RETURN_IF_ERROR(Tune(validation, chosen, held_out));
  }
  TIMBREL_ASSIGN_OR_RETURN(const TrainingSet set,
                           Prepare(all, chosen, options, "learning the metric"));
  TIMBREL_ASSIGN_OR_RETURN(TrainedHead trained, Fit(set, chosen, options, "training"));
  *trained.head.mutable_calibration() = Calibrate(std::move(held_out));
  return trained;
}

}  // namespace timbrel
