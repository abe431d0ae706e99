#ifndef TIMBREL_MODELS_HEADS_FAMILIARITY_H_
#define TIMBREL_MODELS_HEADS_FAMILIARITY_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "models/heads/atlas.h"
#include "models/heads/network.h"

namespace timbrel {

// A model of three instruments knows nothing of a fourth, and gives it one of its labels with
// conviction. This tells such sounds apart by what a larger model, the guide, hears in them.
// Immutable, so one instance serves every thread.
class Familiarity {
 public:
  // Checks `stored`, which may come from anyone. It has a set for each of `num_labels`.
  static absl::StatusOr<Familiarity> Create(const v1::Familiarity& stored, int num_features,
                                            int atlas_dimensions, int num_labels);

  // Of length 1: a clip's place in the atlas, and the guide's families for it.
  std::vector<float> Place(std::span<const float> in_atlas, const Matrix& features) const;

  // Whether a place is like the training clips of that label.
  bool Knows(std::span<const float> place, int label) const;

 private:
  Projection projection_;
  Network network_;
  std::vector<ClipSet> known_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_FAMILIARITY_H_
