#ifndef TIMBREL_MODELS_EMBEDDING_NOVELTY_DETECTOR_H_
#define TIMBREL_MODELS_EMBEDDING_NOVELTY_DETECTOR_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "models/embedding/timbre_embedding.h"
#include "models/heads/mlp_ensemble.h"

namespace timbrel {

// A model of three instruments knows nothing of a fourth, and gives it one of its labels with
// conviction. This tells such sounds apart by what a larger model, the reference model, hears in
// them. Immutable, so one instance serves every thread.
class NoveltyDetector {
 public:
  // Checks `stored`, which may come from anyone. It has a set for each of `num_labels`.
  static absl::StatusOr<NoveltyDetector> Create(const v1::Familiarity& stored, int num_features,
                                                int embedding_dimensions, int num_labels);

  // Joins a clip's place in the timbre embedding with the reference model's scores for its
  // families, at a length of 1.
  std::vector<float> Place(std::span<const float> embedded, const Matrix& features) const;

  // Whether a place is like the training clips of that label.
  bool Knows(std::span<const float> place, int label) const;

 private:
  Projection projection_;
  MlpEnsemble network_;
  std::vector<ExemplarSet> known_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_EMBEDDING_NOVELTY_DETECTOR_H_
