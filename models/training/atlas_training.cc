#include "models/training/atlas_training.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "base/random.h"
#include "base/status_macros.h"
#include "models/heads/familiarity.h"
#include "models/heads/head_file.h"
#include "models/instruments.h"

namespace timbrel {
namespace {

constexpr int kAtlasDimensions = 96;
constexpr double kAtlasShrinkage = 0.03;
constexpr size_t kMostChartedTakes = 60000;
constexpr size_t kChartedTakesPerClip = 4;
constexpr size_t kMostLandmarks = 3200;
// A user's model keeps every so many of the guide's.
constexpr int kGuideLandmarkStride = 3;

constexpr size_t kMostFamiliarPerLabel = 200;
// A likeness that is familiar enough for any label. It lets other makes of an instrument pass.
constexpr float kFamiliarLikeness = 0.68F;
// A label of varied sounds needs less: this share of its own clips may seem unfamiliar.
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

// What differs between the notes of one instrument counts little in it.
Projection FitAtlas(std::span<const std::vector<const HeadExample*>> sources) {
  Matrix means;
  std::vector<int> source_of;
  DrawEvenly(sources, [&](int source, const HeadExample& example) {
    for (size_t t = 0; t < std::min(kChartedTakesPerClip, example.takes.size()); ++t) {
      if (example.takes[t]->empty()) continue;
      means.AppendRow(MeanRow(*example.takes[t]));
      source_of.push_back(source);
    }
    return source_of.size() < kMostChartedTakes;
  });
  return FitDiscriminant(means, source_of, kAtlasDimensions, kAtlasShrinkage);
}

void AddLandmarks(std::span<const std::vector<const HeadExample*>> sources, const Atlas& atlas,
                  Random& random, v1::ModelFile& model) {
  std::map<std::pair<std::string, std::string>, Matrix> places;
  size_t count = 0;
  DrawEvenly(sources, [&](int, const HeadExample& example) {
    const bool in_room =
        example.takes.size() > 1 && !example.takes[1]->empty() && random.Chance(0.35);
    places[{example.label, NameOfInstrument(model.family().instruments(), example.instrument())}]
        .AppendRow(atlas.Place(*example.takes[in_room ? 1 : 0]));
    return ++count < kMostLandmarks;
  });
  for (const auto& [key, rows] : places)
    *model.mutable_atlas()->add_landmarks() = PackClipSet({key.first, key.second, rows});
}

void AddLandmarksOfGuide(const v1::Atlas& guide, int dimensions, v1::Atlas& atlas) {
  v1::ClipSet& general = *atlas.add_landmarks();
  int row = 0;
  for (const v1::ClipSet& set : guide.landmarks()) {
    for (auto first = set.places().begin(); first != set.places().end(); first += dimensions) {
      if (row++ % kGuideLandmarkStride == 0)
        general.mutable_places()->Add(first, first + dimensions);
    }
  }
}

// Each clip is judged by those of other groups, if its label has any, and else by the other clips.
float FamiliarThreshold(const ClipSet& set, std::span<const HeadExample* const> clips) {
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

absl::Status AddFamiliarity(std::span<const std::vector<const HeadExample*>> sources,
                            const Atlas& atlas, const v1::Head& guide, v1::ModelFile& model) {
  v1::Familiarity& stored = *model.mutable_familiarity();
  *stored.mutable_projection() = guide.projection();
  *stored.mutable_network() = guide.network();
  stored.set_num_labels(guide.labels_size());
  TIMBREL_ASSIGN_OR_RETURN(
      const Familiarity familiarity,
      Familiarity::Create(stored, guide.projection().mean_size(), atlas.dimensions(), 0));
  for (const std::string& label : model.family().labels()) {
    ClipSet set{.label = label};
    std::vector<const HeadExample*> clips;
    DrawEvenly(sources, [&](int, const HeadExample& example) {
      if (example.label != label) return true;
      // As it is and, with altered copies, in a room.
      for (size_t t = 0; t < std::min<size_t>(2, example.takes.size()); ++t) {
        const Matrix& take = *example.takes[t];
        if (take.empty()) continue;
        set.places.AppendRow(familiarity.Place(atlas.Place(take), take));
        clips.push_back(&example);
      }
      return clips.size() < kMostFamiliarPerLabel;
    });
    set.threshold = FamiliarThreshold(set, clips);
    *stored.add_known() = PackClipSet(set);
  }
  return absl::OkStatus();
}

bool CanGuide(const v1::ModelFile& guide, const v1::ModelFile& model) {
  return guide.has_atlas() && guide.family().has_network() &&
         guide.feature_version() == model.feature_version() &&
         std::ranges::equal(guide.recipe().features(), model.recipe().features()) &&
         std::ranges::equal(guide.recipe().window_ends_s(), model.recipe().window_ends_s());
}

}  // namespace

absl::Status ChartExamples(std::span<const HeadExample> examples, const TrainingOptions& options,
                           v1::ModelFile& model) {
  const bool guided = options.guide != nullptr && CanGuide(*options.guide, model);
  if (!guided && !model.family().has_network()) return absl::OkStatus();
  Random random(options.seed);
  const auto sources = BySource(examples, random);
  *model.mutable_atlas()->mutable_projection() =
      guided ? options.guide->atlas().projection() : PackProjection(FitAtlas(sources));
  TIMBREL_ASSIGN_OR_RETURN(const Atlas atlas,
                           Atlas::Create(model.atlas(), model.family().projection().mean_size()));
  AddLandmarks(sources, atlas, random, model);
  if (!guided) return absl::OkStatus();
  AddLandmarksOfGuide(options.guide->atlas(), atlas.dimensions(), *model.mutable_atlas());
  return AddFamiliarity(sources, atlas, options.guide->family(), model);
}

v1::Atlas AtlasOf(const v1::ModelFile& model) {
  if (model.has_atlas()) return model.atlas();
  const v1::Head& head = model.family();
  v1::Atlas atlas;
  *atlas.mutable_projection() = head.projection();
  if (head.has_network() && !head.has_kind_map()) return atlas;
  const auto& values =
      head.has_kind_map() ? head.kind_map().centres() : head.svm().support_vectors();
  const int dimensions =
      head.has_kind_map() ? head.kind_map().dimensions() : head.svm().dimensions();
  const int count = values.size() / dimensions;
  const int stride = 1 + count / static_cast<int>(kMostLandmarks);
  ClipSet landmarks;
  for (int row = 0; row < count; row += stride) {
    const auto first = values.begin() + static_cast<ptrdiff_t>(row) * dimensions;
    landmarks.places.AppendRow(DirectionOf(Matrix(dimensions, {first, first + dimensions})));
  }
  *atlas.add_landmarks() = PackClipSet(landmarks);
  return atlas;
}

}  // namespace timbrel
