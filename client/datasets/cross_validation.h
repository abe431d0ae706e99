#ifndef TIMBREL_CLIENT_DATASETS_CROSS_VALIDATION_H_
#define TIMBREL_CLIENT_DATASETS_CROSS_VALIDATION_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "client/datasets/example_loader.h"
#include "models/model.h"
#include "models/training/scoring.h"
#include "timbrel/v1/evaluation.pb.h"

namespace timbrel {

struct TestSet {
  std::string name;
  LoadedDataset data;
  ClipReader::Options reading;  // Its clips are read again, to be answered as `classify` would.
};

struct FoldOptions {
  int num_folds = 5;
  bool both_votes = false;  // Score every set a second time, under the other vote.
};

// For each entry of Evaluation.sets, the answers to its clips in their order.
using AnswersOfSets = std::vector<std::vector<ScoredClip>>;

// Scores a trained model on every set. `answers`, if given, receives them.
v1::Evaluation EvaluateModel(const Model& model, const ClassifyOptions& classify_options,
                             std::span<const TestSet> sets, AnswersOfSets* answers = nullptr);

// For each fold of sets[0], trains on its other folds and `extra`, and answers that fold of every
// set. Without a fold column, `num_folds` are drawn, by whole groups where there are any. Nothing
// of a fold reaches its model: not the scaling, the projection, the tuning or the calibration.
absl::StatusOr<v1::Evaluation> CrossValidate(const Analyzer& analyzer, std::span<TestSet> sets,
                                             const LoadedDataset& extra, const FoldOptions& folding,
                                             const TrainingOptions& options,
                                             AnswersOfSets* answers = nullptr);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_CROSS_VALIDATION_H_
