#include "models/training/training_set.h"

#include <algorithm>
#include <map>
#include <set>

#include "base/labels.h"
#include "base/random.h"
#include "base/status_macros.h"
#include "models/answers/instruments.h"
#include "models/training/network_training.h"

namespace timbrel {
namespace {

// The projection is fitted on a draw of about this many vectors; more would only take time.
constexpr int kMaxProjectionVectors = 60000;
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
                         std::span<const int> labels, const v1::Recipe& recipe) {
  if (recipe.projection_size() > 0 && recipe.network_width() == 0)
    return FitDiscriminant(vectors, instruments, recipe.projection_size(), recipe.shrinkage(),
                           labels);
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

// One vector of the examples, where it lies.
struct VectorPlace {
  const Matrix* take;
  int row;
  int label;
  int instrument;
};

// Copies of some vectors, passed through a projection.
struct ProjectedVectors {
  ProjectedVectors(std::span<const VectorPlace> places, const Projection& projection) {
    constexpr size_t kRowsAtOnce = 256;
    for (size_t first = 0; first < places.size(); first += kRowsAtOnce) {
      Matrix raw;
      for (const VectorPlace& place :
           places.subspan(first, std::min(kRowsAtOnce, places.size() - first))) {
        raw.AppendRow(place.take->row(place.row));
        labels.push_back(place.label);
        instruments.push_back(place.instrument);
      }
      const Matrix projected = projection.Apply(std::move(raw));
      vectors.Reserve(places.size(), projected.cols());
      for (int r = 0; r < projected.rows(); ++r) vectors.AppendRow(projected.row(r));
    }
  }

  Matrix vectors;
  std::vector<int> labels;
  std::vector<int> instruments;
};

// The vectors on which the scorer is fitted. It has a score for each instrument, so each has one.
std::vector<VectorPlace> DrawForScorer(std::vector<VectorPlace> places,
                                       const TrainingOptions& options) {
  if (std::ssize(places) <= options.max_metric_vectors) return places;
  Random(options.seed).Shuffle(places);
  std::set<int> met;
  std::vector<VectorPlace> drawn;
  for (const VectorPlace& place : places) {
    if (met.insert(place.instrument).second || std::ssize(drawn) < options.max_metric_vectors)
      drawn.push_back(place);
  }
  return drawn;
}

absl::Status FitScorer(const ProjectedVectors& drawn, const v1::Recipe& recipe,
                       const TrainingOptions& options, const Progress& progress, TrainingSet& set) {
  if (recipe.network_width() > 0) {
    TIMBREL_ASSIGN_OR_RETURN(set.network,
                             FitNetwork(drawn.vectors, drawn.instruments, drawn.labels,
                                        {.width = recipe.network_width(),
                                         .seed = options.seed,
                                         .threads = options.threads,
                                         .progress = progress,
                                         .max_vectors = drawn.vectors.rows(),
                                         .max_shown_vectors = options.max_shown_vectors,
                                         .middle_width = recipe.network_middle_width(),
                                         .epochs = EpochsFor(drawn.vectors.rows()),
                                         .takes_magnitudes = recipe.network_takes_magnitudes()}));
  } else {
    TIMBREL_ASSIGN_OR_RETURN(
        set.metric, FitKernelRidge(drawn.vectors, drawn.instruments, drawn.labels,
                                   {recipe.kind_map_centres(), options.seed, options.threads,
                                    progress, drawn.vectors.rows()}));
  }
  return absl::OkStatus();
}

// Gives the set the scorer's outputs for a draw of the vectors. The outputs have few dimensions, so
// a draw gives the SVM all that it can use.
void ApplyScorer(std::vector<VectorPlace> places, uint64_t seed, TrainingSet& set) {
  Random(seed, 1).Shuffle(places);
  std::vector<int> counts(set.labels.size());
  std::erase_if(places,
                [&](const VectorPlace& place) { return ++counts[place.label] > kVectorsPerLabel; });
  ProjectedVectors drawn(places, set.projection);
  std::vector<float> nearest;
  set.vectors = set.network.members.empty()
                    ? KernelRidgeEvaluator(set.metric).Apply(drawn.vectors, nearest)
                    : set.network.Apply(drawn.vectors, nearest);
  set.classes = std::move(drawn.labels);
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
  std::vector<int> label_of;
  for (const HeadExample* example : examples) {
    label_of.push_back(static_cast<int>(std::ranges::lower_bound(set.labels, example->label) -
                                        set.labels.begin()));
  }
  std::vector<int> instruments;
  std::vector<int> sample_labels;
  Matrix sample;
  Random random(0);
  for (size_t i = 0; i < examples.size(); ++i) {
    if (!random.Chance(static_cast<double>(kMaxProjectionVectors) / num_vectors)) continue;
    for (const Matrix* take : examples[i]->takes) {
      for (int r = 0; r < take->rows(); ++r)
        sample.AppendRow(take->row(r).first(take->cols() - options.num_unused_features));
      instruments.resize(sample.rows(), instrument_of[i]);
      sample_labels.resize(sample.rows(), label_of[i]);
    }
  }
  set.projection = FitProjection(sample, instruments, sample_labels, recipe);
  sample = {};
  std::vector<VectorPlace> places;
  for (size_t i = 0; i < examples.size(); ++i) {
    for (const Matrix* take : examples[i]->takes) {
      for (int r = 0; r < take->rows(); ++r)
        places.push_back({take, r, label_of[i], instrument_of[i]});
    }
  }
  set.num_vectors = num_vectors;
  if (recipe.kind_map_centres() == 0 && recipe.network_width() == 0) {
    ProjectedVectors all(places, set.projection);
    set.vectors = std::move(all.vectors);
    set.classes = std::move(all.labels);
    return set;
  }
  TIMBREL_RETURN_IF_ERROR(
      FitScorer({DrawForScorer(places, options), set.projection}, recipe, options, progress, set));
  ApplyScorer(std::move(places), options.seed, set);
  set.instruments = NameScores(examples, instrument_of, set.labels, options.instrument_names);
  return set;
}

}  // namespace timbrel
