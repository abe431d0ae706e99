#include "models/embedding/timbre_place.h"

#include <algorithm>
#include <cmath>

#include "models/embedding/timbre_embedding.h"

namespace timbrel {
namespace {

// Each view's share of the dot product of two places.
constexpr double kFamilyShare = 0.4;
constexpr double kInstrumentShare = 0.3;
constexpr double kDetailShare = 0.3;

// Appends the root of each label's confidence. The dot product of two such lists is Bhattacharyya's
// coefficient of their distributions.
template <typename Labels, typename Ranking>
void AddRoots(const Labels& labels, const Ranking& ranking, double share,
              std::vector<float>& place) {
  for (const std::string& label : labels) {
    const auto found = std::ranges::find(ranking, label, &v1::RankedLabel::label);
    place.push_back(
        found == ranking.end() ? 0 : static_cast<float>(std::sqrt(share * found->confidence())));
  }
}

}  // namespace

std::vector<float> PlaceOfTimbre(const v1::ModelInfo& model, const v1::ClassifyResponse& answer,
                                 std::span<const float> detail) {
  std::vector<float> place;
  AddRoots(model.labels(), answer.family().ranking(), kFamilyShare, place);
  AddRoots(model.instruments(), answer.instrument().ranking(), kInstrumentShare, place);
  for (const float value : detail)
    place.push_back(static_cast<float>(std::sqrt(kDetailShare) * value));
  const int size = static_cast<int>(place.size());
  return DirectionOf(Matrix(size, std::move(place)));
}

}  // namespace timbrel
