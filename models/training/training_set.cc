#include "models/training/training_set.h"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "base/labels.h"
#include "base/random.h"
#include "base/status_macros.h"
#include "models/answers/instruments.h"
#include "models/training/network_training.h"

namespace timbrel {
namespace {

// The projection is fitted on a draw of about this many vectors; more would only take time.
constexpr int kMaxProjectionVectors = 150000;
constexpr int kMaxInstruments = 1200;

// Numbers each pair of a label and an instrument. A label stands as one instrument where it has no
// finer ones, or where there are too many to score.
std::vector<int> NumberInstruments(std::span<const HeadExample* const> examples) {
  std::map<std::pair<std::string, std::string>, int> numbers;
  std::vector<int> instruments;
  for (const HeadExample* example : examples) {
    std::pair key(example->label, example->instrument());
    if (std::ssize(numbers) >= kMaxInstruments && !numbers.contains(key)) key.second.clear();
    instruments.push_back(numbers.emplace(key, numbers.size()).first->second);
  }
  return instruments;
}

float PriorOf(const v1::Instruments& instruments, const std::string& instrument) {
  for (const std::string& name : {instrument, NameOfInstrument(instruments, instrument)}) {
    const auto entry =
        std::ranges::find(instruments.renamed(), FoldCase(name), &v1::InstrumentName::instrument);
    if (entry != instruments.renamed().end() && entry->has_prior()) return entry->prior();
  }
  return 1;
}

// A label none of whose instruments has a name is its own instrument.
v1::Instruments NameScores(std::span<const HeadExample* const> examples,
                           std::span<const int> score_of, std::span<const std::string> labels,
                           std::span<const v1::InstrumentName> renamed) {
  v1::Instruments instruments;
  for (v1::InstrumentName entry : renamed) {
    entry.set_instrument(FoldCase(entry.instrument()));
    *instruments.add_renamed() = std::move(entry);
  }
  std::map<int, const HeadExample*> first_of_score;
  for (size_t i = 0; i < examples.size(); ++i) first_of_score.emplace(score_of[i], examples[i]);
  std::vector<std::string> names;
  std::set<std::string> named_labels;
  for (const auto& [score, example] : first_of_score) {
    names.push_back(score < kMaxInstruments ? NameOfInstrument(instruments, example->instrument())
                                            : "");
    if (!names.back().empty()) named_labels.insert(example->label);
  }
  if (named_labels.empty()) return {};
  std::map<std::string, int> numbers;
  for (const auto& [score, example] : first_of_score) {
    const std::string& name = named_labels.contains(example->label) ? names[score] : example->label;
    if (!name.empty() && numbers.emplace(name, instruments.names_size()).second)
      instruments.add_names(name);
    if (std::ranges::any_of(renamed, &v1::InstrumentName::has_prior))
      instruments.add_prior(PriorOf(instruments, example->instrument()));
    instruments.add_name_of_score(name.empty() ? -1 : numbers[name]);
    instruments.add_label_of_score(
        static_cast<int>(std::ranges::lower_bound(labels, example->label) - labels.begin()));
  }
  return instruments;
}

Projection FitProjection(const Matrix& vectors, std::span<const int> instruments,
                         const v1::Recipe& recipe) {
  if (recipe.projection_size() > 0 && recipe.network_width() == 0)
    return FitDiscriminant(vectors, instruments, recipe.projection_size(), recipe.shrinkage());
  // Guven scales nothing. Scaled alike, the noisy slopes of his narrow bands would drown the
  // levels.
  return recipe.has_bark_family() ? FitCommonScale(vectors) : FitScaling(vectors);
}

// A large set has fewer epochs, because held-out studios gain nothing from a longer training.
int EpochsFor(int64_t num_vectors) {
  constexpr int64_t kEnoughShownVectors = 2000000;
  constexpr int64_t kLeastEpochs = 4;
  return static_cast<int>(std::clamp<int64_t>(kEnoughShownVectors / num_vectors, kLeastEpochs,
                                              NetworkOptions().epochs));
}

// Fits the scorer, and replaces the set's vectors by its outputs for a draw of them. The outputs
// have few dimensions, so a draw gives the SVM all that it can use.
absl::Status ApplyScorer(std::span<const int> instruments, const v1::Recipe& recipe,
                         const TrainingOptions& options, const Progress& progress,
                         TrainingSet& set) {
  const bool by_network = recipe.network_width() > 0;
  if (by_network) {
    TIMBREL_ASSIGN_OR_RETURN(
        set.network,
        FitNetwork(
            set.vectors, instruments, set.classes,
            {.width = recipe.network_width(),
             .seed = options.seed,
             .threads = options.threads,
             .progress = progress,
             .max_vectors = options.max_metric_vectors,
             .max_shown_vectors = options.max_shown_vectors,
             .middle_width = recipe.network_middle_width(),
             .epochs = EpochsFor(std::min<int64_t>(set.num_vectors, options.max_metric_vectors)),
             .takes_magnitudes = recipe.network_takes_magnitudes()}));
  } else {
    TIMBREL_ASSIGN_OR_RETURN(
        set.metric, FitKernelRidge(set.vectors, instruments, set.classes,
                                   {recipe.kind_map_centres(), options.seed, options.threads,
                                    progress, options.max_metric_vectors}));
  }
  std::vector<int> rows(set.vectors.rows());
  std::iota(rows.begin(), rows.end(), 0);
  Random(options.seed, 1).Shuffle(rows);
  std::vector<int> counts(set.labels.size());
  std::erase_if(rows, [&](int row) { return ++counts[set.classes[row]] > kVectorsPerLabel; });
  std::vector<float> nearest;
  const Matrix drawn = set.vectors.SelectRows(rows);
  set.vectors = by_network ? set.network.Apply(drawn, nearest)
                           : KernelRidgeEvaluator(set.metric).Apply(drawn, nearest);
  for (int& row : rows) row = set.classes[row];
  set.classes = std::move(rows);
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<TrainingSet> PrepareTrainingSet(std::span<const HeadExample* const> examples,
                                               const v1::Recipe& recipe,
                                               const TrainingOptions& options,
                                               const Progress& progress) {
  std::set<std::string> labels;
  int num_vectors = 0;
  for (const HeadExample* example : examples) {
    labels.insert(example->label);
    for (const Matrix* take : example->takes) num_vectors += take->rows();
  }
  TrainingSet set{.labels = {labels.begin(), labels.end()}};
  const std::vector<int> instrument_of = NumberInstruments(examples);
  std::vector<int> instruments;
  Matrix sample;
  Random random(0);
  for (size_t i = 0; i < examples.size(); ++i) {
    if (!random.Chance(static_cast<double>(kMaxProjectionVectors) / num_vectors)) continue;
    for (const Matrix* take : examples[i]->takes) {
      for (int r = 0; r < take->rows(); ++r) sample.AppendRow(take->row(r));
      instruments.resize(sample.rows(), instrument_of[i]);
    }
  }
  set.projection = FitProjection(sample, instruments, recipe);
  sample = {};
  instruments.clear();
  for (size_t i = 0; i < examples.size(); ++i) {
    const HeadExample* example = examples[i];
    for (const Matrix* take : example->takes) {
      const Matrix projected = set.projection.Apply(*take);
      set.vectors.Reserve(num_vectors, projected.cols());
      for (int r = 0; r < projected.rows(); ++r) set.vectors.AppendRow(projected.row(r));
    }
    set.classes.resize(set.vectors.rows(),
                       static_cast<int>(std::ranges::lower_bound(set.labels, example->label) -
                                        set.labels.begin()));
    instruments.resize(set.vectors.rows(), instrument_of[i]);
  }
  set.num_vectors = num_vectors;
  if (recipe.kind_map_centres() == 0 && recipe.network_width() == 0) return set;
  TIMBREL_RETURN_IF_ERROR(ApplyScorer(instruments, recipe, options, progress, set));
  set.instruments = NameScores(examples, instrument_of, set.labels, options.instrument_names);
  return set;
}

}  // namespace timbrel
