#include "models/training/embedding_training.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "base/random.h"
#include "base/status_macros.h"
#include "models/answers/instruments.h"
#include "models/embedding/novelty_detector.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

constexpr int kEmbeddingDimensions = 96;
constexpr double kEmbeddingShrinkage = 0.01;
constexpr size_t kMostFittedTakes = 60000;
// Axes that are fitted to ignore rooms and phones tell instruments apart less well, so only this
// share of the clips is also fitted as an altered copy.
constexpr double kShareWithCopy = 0.25;
constexpr size_t kMostLandmarks = 3200;
// A user's model keeps one in this many of the reference model's landmarks.
constexpr int kReferenceLandmarkStride = 3;

constexpr size_t kMostFamiliarPerLabel = 200;
// A sound this like a label's clips is never novel. The bound lets other makes of an instrument
// pass.
constexpr float kFamiliarLikeness = 0.68F;
// A label of varied sounds gets a lower bound, at which only this share of its own clips seem
// novel.
constexpr double kUnfamiliarShare = 0.05;

// The clips of each single instrument, in a random order.
std::vector<std::vector<const HeadExample*>> BySource(std::span<const HeadExample> examples,
                                                      Random& random) {
  std::map<std::tuple<std::string, std::string, std::string>, std::vector<const HeadExample*>>
      keyed;
  for (const HeadExample& example : examples)
    keyed[{example.label, example.instrument(), example.group}].push_back(&example);
  std::vector<std::vector<const HeadExample*>> sources;
  for (auto& [key, clips] : keyed) random.Shuffle(sources.emplace_back(std::move(clips)));
  random.Shuffle(sources);
  return sources;
}

// Visits the sources in turn, a clip of each, until use(source, clip) has returned false.
template <typename Use>
void DrawEvenly(std::span<const std::vector<const HeadExample*>> sources, const Use& use) {
  bool more = true;
  for (size_t round = 0; std::exchange(more, false); ++round) {
    for (size_t s = 0; s < sources.size(); ++s) {
      if (round >= sources[s].size()) continue;
      if (!use(static_cast<int>(s), *sources[s][round])) return;
      more = true;
    }
  }
}

// Fits axes along which the notes of one instrument differ little, and different instruments much.
Projection FitEmbedding(std::span<const std::vector<const HeadExample*>> sources, int num_features,
                        Random& random) {
  Matrix means;
  std::vector<int> source_of;
  DrawEvenly(sources, [&](int source, const HeadExample& example) {
    const size_t takes = random.Chance(kShareWithCopy) ? 2 : 1;
    for (size_t t = 0; t < std::min(takes, example.takes.size()); ++t) {
      if (example.takes[t]->empty()) continue;
      const std::vector<float> mean = MeanRow(*example.takes[t]);
      means.AppendRow(std::span(mean).first(num_features));
      source_of.push_back(source);
    }
    return source_of.size() < kMostFittedTakes;
  });
  return FitDiscriminant(means, source_of, kEmbeddingDimensions, kEmbeddingShrinkage);
}

void AddLandmarks(std::span<const std::vector<const HeadExample*>> sources,
                  const TimbreEmbedding& embedding, Random& random, v1::ModelFile& model) {
  std::map<std::pair<std::string, std::string>, Matrix> places;
  size_t count = 0;
  DrawEvenly(sources, [&](int, const HeadExample& example) {
    const bool in_room =
        example.takes.size() > 1 && !example.takes[1]->empty() && random.Chance(0.35);
    places[{example.label, NameOfInstrument(model.family().instruments(), example.instrument())}]
        .AppendRow(embedding.Place(*example.takes[in_room ? 1 : 0]));
    return ++count < kMostLandmarks;
  });
  for (const auto& [key, rows] : places)
    *model.mutable_atlas()->add_landmarks() = PackExemplarSet({key.first, key.second, rows});
}

void AddLandmarksOfReference(const v1::Atlas& reference, int dimensions, v1::Atlas& embedding) {
  v1::ClipSet& general = *embedding.add_landmarks();
  int row = 0;
  for (const v1::ClipSet& set : reference.landmarks()) {
    for (auto first = set.places().begin(); first != set.places().end(); first += dimensions) {
      if (row++ % kReferenceLandmarkStride == 0)
        general.mutable_places()->Add(first, first + dimensions);
    }
  }
}

// The likeness under which a sound is novel for this label. Each of its clips is compared with
// those of other groups if it has any, and else with the other clips.
float FamiliarThreshold(const ExemplarSet& set, std::span<const HeadExample* const> clips) {
  const bool grouped = std::ranges::any_of(
      clips, [&](const HeadExample* clip) { return clip->group != clips[0]->group; });
  std::vector<float> likenesses;
  for (size_t i = 0; i < clips.size(); ++i) {
    const std::vector<float> cosines = set.Cosines(set.places.row(static_cast<int>(i)));
    std::vector<float> others;
    for (size_t j = 0; j < clips.size(); ++j) {
      if (grouped ? clips[j]->group != clips[i]->group : clips[j] != clips[i])
        others.push_back(cosines[j]);
    }
    if (!others.empty()) likenesses.push_back(LikenessOf(others));
  }
  if (likenesses.empty()) return kFamiliarLikeness;
  std::ranges::sort(likenesses);
  return std::min(
      kFamiliarLikeness,
      likenesses[static_cast<size_t>(kUnfamiliarShare * static_cast<double>(likenesses.size()))]);
}

absl::Status AddNoveltyDetector(std::span<const std::vector<const HeadExample*>> sources,
                                const TimbreEmbedding& embedding, const v1::Head& reference,
                                v1::ModelFile& model) {
  v1::Familiarity& stored = *model.mutable_familiarity();
  *stored.mutable_projection() = reference.projection();
  *stored.mutable_network() = reference.network();
  stored.set_num_labels(reference.labels_size());
  TIMBREL_ASSIGN_OR_RETURN(const NoveltyDetector detector,
                           NoveltyDetector::Create(stored, reference.projection().mean_size(),
                                                   embedding.dimensions(), 0));
  for (const std::string& label : model.family().labels()) {
    ExemplarSet set{.label = label};
    std::vector<const HeadExample*> clips;
    DrawEvenly(sources, [&](int, const HeadExample& example) {
      if (example.label != label) return true;
      // The clip counts as it is and, if it has altered copies, in a room.
      for (size_t t = 0; t < std::min<size_t>(2, example.takes.size()); ++t) {
        const Matrix& take = *example.takes[t];
        if (take.empty()) continue;
        set.places.AppendRow(detector.Place(embedding.Place(take), take));
        clips.push_back(&example);
      }
      return clips.size() < kMostFamiliarPerLabel;
    });
    set.threshold = FamiliarThreshold(set, clips);
    *stored.add_known() = PackExemplarSet(set);
  }
  return absl::OkStatus();
}

}  // namespace

bool CanServeAsReference(const v1::ModelFile& reference, const v1::ModelFile& model) {
  return reference.has_atlas() && reference.family().has_network() &&
         reference.feature_version() == model.feature_version() &&
         (!reference.recipe().gesture() || model.recipe().gesture()) &&
         std::ranges::equal(reference.recipe().features(), model.recipe().features()) &&
         std::ranges::equal(reference.recipe().window_ends_s(), model.recipe().window_ends_s());
}

absl::Status AddTimbreEmbedding(std::span<const HeadExample> examples,
                                const TrainingOptions& options, v1::ModelFile& model) {
  const bool has_reference = options.guide != nullptr && CanServeAsReference(*options.guide, model);
  if (!has_reference && !model.family().has_network()) return absl::OkStatus();
  Random random(options.seed);
  const auto sources = BySource(examples, random);
  const int num_features = model.family().projection().mean_size();
  *model.mutable_atlas()->mutable_projection() =
      has_reference ? options.guide->atlas().projection()
                    : PackProjection(FitEmbedding(sources, num_features, random));
  TIMBREL_ASSIGN_OR_RETURN(const TimbreEmbedding embedding,
                           TimbreEmbedding::Create(model.atlas(), num_features));
  AddLandmarks(sources, embedding, random, model);
  if (!has_reference) return absl::OkStatus();
  AddLandmarksOfReference(options.guide->atlas(), embedding.dimensions(), *model.mutable_atlas());
  return AddNoveltyDetector(sources, embedding, options.guide->family(), model);
}

v1::Atlas EmbeddingOf(const v1::ModelFile& model) {
  if (model.has_atlas()) return model.atlas();
  const v1::Head& head = model.family();
  v1::Atlas embedding;
  *embedding.mutable_projection() = head.projection();
  if (head.has_network() && !head.has_kind_map()) return embedding;
  const auto& values =
      head.has_kind_map() ? head.kind_map().centres() : head.svm().support_vectors();
  const int dimensions =
      head.has_kind_map() ? head.kind_map().dimensions() : head.svm().dimensions();
  const int count = values.size() / dimensions;
  const int stride = 1 + count / static_cast<int>(kMostLandmarks);
  ExemplarSet landmarks;
  for (int row = 0; row < count; row += stride) {
    const auto first = values.begin() + static_cast<ptrdiff_t>(row) * dimensions;
    landmarks.places.AppendRow(DirectionOf(Matrix(dimensions, {first, first + dimensions})));
  }
  *embedding.add_landmarks() = PackExemplarSet(landmarks);
  return embedding;
}

}  // namespace timbrel
