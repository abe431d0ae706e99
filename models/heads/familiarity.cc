#include "models/heads/familiarity.h"

#include <cmath>

#include "base/status_macros.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

// The families hold for another flute than the one that was trained on; the atlas tells apart
// what the guide takes for one family.
constexpr float kShareOfFamilies = 0.65F;

}  // namespace

absl::StatusOr<Familiarity> Familiarity::Create(const v1::Familiarity& stored, int num_features,
                                                int atlas_dimensions, int num_labels) {
  Familiarity familiarity;
  TIMBREL_RETURN_IF_ERROR(RequireSound(stored.known_size() == num_labels, "familiar sounds"));
  TIMBREL_ASSIGN_OR_RETURN(familiarity.projection_,
                           UnpackProjection(stored.projection(), num_features, num_features));
  TIMBREL_ASSIGN_OR_RETURN(familiarity.network_,
                           UnpackNetwork(stored.network(), num_features, stored.num_labels()));
  for (const v1::ClipSet& set : stored.known()) {
    TIMBREL_ASSIGN_OR_RETURN(familiarity.known_.emplace_back(),
                             ClipSet::Create(set, atlas_dimensions + stored.num_labels()));
  }
  return familiarity;
}

std::vector<float> Familiarity::Place(std::span<const float> in_atlas,
                                      const Matrix& features) const {
  std::vector<float> place;
  for (const float value : in_atlas) place.push_back(std::sqrt(1 - kShareOfFamilies) * value);
  std::vector<float> nearest;
  for (const float value : DirectionOf(network_.Apply(projection_.Apply(features), nearest)))
    place.push_back(std::sqrt(kShareOfFamilies) * value);
  return place;
}

bool Familiarity::Knows(std::span<const float> place, int label) const {
  return LikenessOf(known_[label].Cosines(place)) >= known_[label].threshold;
}

}  // namespace timbrel
