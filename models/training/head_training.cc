#include "models/training/head_training.h"

#include "base/status_macros.h"
#include "models/training/head_calibration.h"
#include "models/training/head_fitting.h"
#include "models/training/inner_validation.h"
#include "models/training/training_set.h"
#include "models/training/tuning.h"

namespace timbrel {
namespace {

// A kernel fits a small set all but exactly, and sooner than a network.
bool CentresSuffice(std::span<const HeadExample> examples, const v1::Recipe& recipe) {
  constexpr int64_t kMostVectorsPerCentre = 8;
  int64_t vectors = 0;
  for (const HeadExample& example : examples) {
    for (const Matrix* take : example.takes) vectors += take->rows();
  }
  return vectors <= kMostVectorsPerCentre * recipe.kind_map_centres();
}

}  // namespace

absl::StatusOr<TrainedHead> TrainHead(std::span<const HeadExample> examples,
                                      const v1::Recipe& recipe, const TrainingOptions& options) {
  std::vector<const HeadExample*> all;
  for (const HeadExample& example : examples) all.push_back(&example);
  v1::Recipe chosen = recipe;
  if (CentresSuffice(examples, recipe)) chosen.clear_network_width();
  InnerValidation::Result held_out;
  if (options.calibrate || options.tune) {
    TIMBREL_ASSIGN_OR_RETURN(const InnerValidation validation,
                             InnerValidation::Create(all, chosen, options));
    TIMBREL_ASSIGN_OR_RETURN(held_out, validation.Run(chosen));
    if (options.tune) TIMBREL_RETURN_IF_ERROR(Tune(validation, chosen, held_out));
  }
  TIMBREL_ASSIGN_OR_RETURN(const TrainingSet set,
                           PrepareTrainingSet(all, chosen, options, "learning the metric"));
  TIMBREL_ASSIGN_OR_RETURN(TrainedHead trained, FitHead(set, chosen, options, "training"));
  *trained.head.mutable_calibration() = Calibrate(std::move(held_out));
  return trained;
}

}  // namespace timbrel
