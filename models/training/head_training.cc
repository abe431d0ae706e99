#include "models/training/head_training.h"

#include "base/status_macros.h"
#include "models/training/head_calibration.h"
#include "models/training/head_fitting.h"
#include "models/training/inner_validation.h"
#include "models/training/training_set.h"
#include "models/training/tuning.h"

namespace timbrel {
namespace {

// Whether the data is small enough for kernel ridge regression, which then fits it all but exactly
// and sooner than a network.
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
  // These are rough shares of the time, for the progress bar. The inner split trains four times, on
  // less data.
  const bool validates = options.calibrate || options.tune;
  const double checked = !validates ? 0 : options.tune ? 0.8 : 0.65;
  const double prepared = options.tune ? 0.5 : 0.9;
  const Progress checking =
      AsPart(AsStage(options.progress, "checking how well it learns"), 0, checked);
  const Progress learning = AsPart(AsStage(options.progress, "learning"), checked, 1);
  InnerValidation::Result held_out;
  if (validates) {
    TIMBREL_ASSIGN_OR_RETURN(
        const InnerValidation validation,
        InnerValidation::Create(all, chosen, options, AsPart(checking, 0, prepared)));
    const double judged = options.tune ? prepared + 0.1 : 1;
    TIMBREL_ASSIGN_OR_RETURN(held_out, validation.Run(chosen, AsPart(checking, prepared, judged)));
    if (options.tune)
      TIMBREL_RETURN_IF_ERROR(Tune(validation, chosen, held_out, AsPart(checking, judged, 1)));
  }
  const double embedded = chosen.kind_map_centres() > 0 || chosen.network_width() > 0 ? 0.9 : 0;
  TIMBREL_ASSIGN_OR_RETURN(const TrainingSet set,
                           PrepareTrainingSet(all, chosen, options, AsPart(learning, 0, embedded)));
  TIMBREL_ASSIGN_OR_RETURN(TrainedHead trained,
                           FitHead(set, chosen, options, AsPart(learning, embedded, 1)));
  trained.held_out = held_out.scores;
  if (options.tune) trained.held_out.mutable_split()->append("; C and gamma were tuned on them");
  TIMBREL_RETURN_IF_ERROR(Calibrate(std::move(held_out), options.precision, trained.head));
  return trained;
}

}  // namespace timbrel
