#include "models/embedding/timbre_embedding.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"
#include "features/math/vector_math.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

absl::Status CheckExemplarSet(const v1::ClipSet& stored, int dimensions) {
  constexpr float kLargest = 2;
  return RequireSound(!stored.places().empty() && stored.places_size() % dimensions == 0 &&
                          std::abs(stored.threshold()) <= kLargest &&
                          AllWithin(stored.places(), kLargest),
                      "places of clips");
}

}  // namespace

absl::StatusOr<TimbreEmbedding> TimbreEmbedding::Create(const v1::Atlas& stored, int num_features) {
  // An embedding that came from the reference model does not take the gesture.
  num_features = std::clamp(stored.projection().mean_size(), 1, num_features);
  const int axes = stored.projection().matrix_size() / num_features;
  const int dimensions = axes > 0 ? axes : num_features;
  TIMBREL_ASSIGN_OR_RETURN(Projection projection,
                           UnpackProjection(stored.projection(), num_features, dimensions));
  for (const v1::ClipSet& landmarks : stored.landmarks())
    TIMBREL_RETURN_IF_ERROR(CheckExemplarSet(landmarks, dimensions));
  return TimbreEmbedding(std::move(projection), dimensions);
}

std::vector<float> TimbreEmbedding::Place(const Matrix& features) const {
  return DirectionOf(projection_.Apply(features));
}

std::vector<float> DirectionOf(const Matrix& rows) {
  std::vector<float> mean = MeanRow(rows);
  const float length = std::sqrt(DotOf(mean, mean) + 1e-12F);
  for (float& value : mean) value /= length;
  return mean;
}

absl::StatusOr<ExemplarSet> ExemplarSet::Create(const v1::ClipSet& stored, int dimensions) {
  TIMBREL_RETURN_IF_ERROR(CheckExemplarSet(stored, dimensions));
  return ExemplarSet{stored.label(), stored.instrument(),
                     Matrix(dimensions, {stored.places().begin(), stored.places().end()}),
                     stored.threshold(), stored.allows_for_crowding()};
}

std::vector<float> ExemplarSet::Cosines(std::span<const float> place) const {
  std::vector<float> cosines(places.rows());
  for (int r = 0; r < places.rows(); ++r) cosines[r] = DotOf(places.row(r), place);
  return cosines;
}

float LikenessOf(std::vector<float> cosines) {
  constexpr ptrdiff_t kNeighbours = 5;
  const ptrdiff_t count = std::min(kNeighbours, std::ssize(cosines));
  std::ranges::partial_sort(cosines, cosines.begin() + count, std::greater());
  return (cosines[0] + SumOf(std::span(cosines).first(count)) / static_cast<float>(count)) / 2;
}

v1::ClipSet PackExemplarSet(const ExemplarSet& set) {
  v1::ClipSet stored;
  stored.set_label(set.label);
  stored.set_instrument(set.instrument);
  stored.mutable_places()->Assign(set.places.values().begin(), set.places.values().end());
  stored.set_threshold(set.threshold);
  stored.set_allows_for_crowding(set.allows_for_crowding);
  return stored;
}

}  // namespace timbrel
