#ifndef TIMBREL_MODELS_TRAINING_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_TRAINING_H_

#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "base/parallel.h"
#include "models/frontend/analyzer.h"
#include "models/heads/kernel_ridge.h"
#include "models/training/example.h"
#include "timbrel/v1/model_file.pb.h"
#include "timbrel/v1/models.pb.h"

namespace timbrel {

struct TrainingOptions {
  uint64_t seed = 0;
  int threads = 1;
  bool tune = false;      // Search C and gamma.
  bool calibrate = true;  // Without it, confidences are only rough.
  int max_working_set = 4000;
  std::string description;
  Progress progress;
  int64_t max_metric_vectors = KernelRidgeScorer::kMaxFittedVectors;
  // What answers call the examples' instruments, where that differs.
  std::vector<v1::InstrumentName> instrument_names;
  // The reference model: one with a network, such as the built-in one. If it has the analyzer's
  // features, the new model takes from it the means to notice instruments that it was not trained
  // on.
  std::shared_ptr<const v1::ModelFile> guide;
  // A network's training ends when it has been shown this many vectors, repeats included.
  int64_t max_shown_vectors = std::numeric_limits<int64_t>::max();
  // An answer under this confidence is uncertain, whatever the calibration allows.
  double sure_from = 0;
  // This share of the held-out answers that are not uncertain must be right. It is above the 90%
  // that is promised, because new data is never the same.
  double precision = 0.92;
  // So many columns at the end of each vector are not learned from.
  int num_unused_features = 0;
};

// Trains the heads of the analyzer's recipe. `extra` is trained on but never held out, so tuning
// and calibration suit the data in `examples`. No example may be silent. The same examples, in the
// same order, and the same seed give the same model on any number of threads.
absl::StatusOr<v1::ModelFile> TrainModel(const Analyzer& analyzer, Examples examples,
                                         Examples extra, const TrainingOptions& options);

// The contents of `start.base_file`, if they are valid and `start` asks for nothing that only a new
// training can do.
absl::StatusOr<v1::ModelFile> BaseOf(const v1::TrainingStart& start);

// Whether there are enough labels, and enough clips of each, to learn from.
absl::Status CheckLabels(std::span<const std::string> labels);
// Everything that CheckLabels() objects to.
std::vector<std::string> ProblemsOfLabels(std::span<const std::string> labels);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRAINING_H_
