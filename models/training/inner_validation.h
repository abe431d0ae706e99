#ifndef TIMBREL_MODELS_TRAINING_INNER_VALIDATION_H_
#define TIMBREL_MODELS_TRAINING_INNER_VALIDATION_H_

#include <vector>

#include "absl/status/statusor.h"
#include "models/heads/calibration.h"
#include "models/heads/head.h"
#include "models/training/training_set.h"

namespace timbrel {

// A cross-validation over whole groups within the training data. The folds' projections and metrics
// are fitted once, and serve any C and gamma.
class InnerValidation {
 public:
  struct HeldOutTake {
    const HeadExample* example;
    size_t take;
    Head::Verdict verdict;
    double weight = 1;  // In a calibration.
  };
  struct JudgedFold {
    v1::Head head;  // Without a calibration.
    int num_features;
    std::vector<HeldOutTake> takes;
  };
  struct Result {
    std::vector<JudgedFold> folds;
    std::vector<HeldOutAnswer> answers;
    std::vector<double> similarities;
    double score = 0;          // Accuracy plus mean recall.
    v1::HeldOutScores scores;  // Of the clips as they are, without their altered copies.
  };

  // The examples and `options` must outlive the result.
  static absl::StatusOr<InnerValidation> Create(std::vector<const HeadExample*> examples,
                                                const v1::Recipe& recipe,
                                                const TrainingOptions& options,
                                                const Progress& progress);

  // Answers each held-out example with the SVM of the other folds.
  absl::StatusOr<Result> Run(const v1::Recipe& recipe, const Progress& progress) const;

 private:
  struct Fold {
    TrainingSet set;
    std::vector<const HeadExample*> held_out;
  };

  InnerValidation(const TrainingOptions& options, std::vector<Fold> folds, std::string split)
      : options_(options), folds_(std::move(folds)), split_(std::move(split)) {}

  const TrainingOptions& options_;
  std::vector<Fold> folds_;
  std::string split_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_INNER_VALIDATION_H_
