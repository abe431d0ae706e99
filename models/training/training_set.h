#ifndef TIMBREL_MODELS_TRAINING_TRAINING_SET_H_
#define TIMBREL_MODELS_TRAINING_TRAINING_SET_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/heads/kernel_ridge.h"
#include "models/heads/mlp_ensemble.h"
#include "models/heads/projection.h"
#include "models/training/head_training.h"

namespace timbrel {

// The SVM behind a scorer is trained on this many vectors of each label.
inline constexpr int kVectorsPerLabel = 400;

// Projected vectors with their classes, ready for any C and gamma.
struct TrainingSet {
  std::vector<std::string> labels;
  Projection projection;
  KernelRidgeScorer metric;  // At most one of these two is not empty.
  MlpEnsemble network;
  Matrix vectors;
  std::vector<int> classes;
  v1::Instruments instruments;  // Without names unless there is a metric, and the data has some.
  int num_vectors = 0;          // How many vectors there were before any draw.

  bool has_metric() const { return !metric.centres.empty() || !network.members.empty(); }
};

// Fits the recipe's projection and metric, and passes the examples through them.
absl::StatusOr<TrainingSet> PrepareTrainingSet(std::span<const HeadExample* const> examples,
                                               const v1::Recipe& recipe,
                                               const TrainingOptions& options,
                                               const Progress& progress);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRAINING_SET_H_
