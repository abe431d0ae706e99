#include "models/embedding/novelty_detector.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

// The weight of the reference model's families in a place. They stay the same for another flute
// than the one that was trained on, and the embedding tells apart sounds within one family.
constexpr float kShareOfFamilies = 0.65F;

}  // namespace

absl::StatusOr<NoveltyDetector> NoveltyDetector::Create(const v1::Familiarity& stored,
                                                        int num_features, int embedding_dimensions,
                                                        int num_labels) {
  NoveltyDetector detector;
  // The reference model may not take the gesture.
  num_features = std::clamp(stored.projection().mean_size(), 1, num_features);
  TIMBREL_RETURN_IF_ERROR(RequireSound(stored.known_size() == num_labels, "familiar sounds"));
  TIMBREL_ASSIGN_OR_RETURN(detector.projection_,
                           UnpackProjection(stored.projection(), num_features, num_features));
  TIMBREL_ASSIGN_OR_RETURN(detector.network_,
                           UnpackNetwork(stored.network(), num_features, stored.num_labels()));
  for (const v1::ClipSet& set : stored.known()) {
    TIMBREL_ASSIGN_OR_RETURN(detector.known_.emplace_back(),
                             ExemplarSet::Create(set, embedding_dimensions + stored.num_labels()));
  }
  return detector;
}

std::vector<float> NoveltyDetector::Place(std::span<const float> embedded,
                                          const Matrix& features) const {
  std::vector<float> place;
  for (const float value : embedded) place.push_back(std::sqrt(1 - kShareOfFamilies) * value);
  std::vector<float> nearest;
  for (const float value : DirectionOf(network_.Apply(projection_.Apply(features), nearest)))
    place.push_back(std::sqrt(kShareOfFamilies) * value);
  return place;
}

bool NoveltyDetector::Knows(std::span<const float> place, int label) const {
  return LikenessOf(known_[label].Cosines(place)) >= known_[label].threshold;
}

}  // namespace timbrel
