#include "models/training/trainer.h"

#include "base/status_macros.h"
#include "models/default_model.h"
#include "models/model_file.h"
#include "models/recipe.h"
#include "models/training/surroundings.h"
#include "models/training/teaching.h"

namespace timbrel {
namespace {

absl::StatusOr<v1::PitchModel> BuiltInNoteHead() {
  TIMBREL_ASSIGN_OR_RETURN(const auto built_in, DefaultModel());
  return built_in->analyzer().pitch_head().stored();
}

}  // namespace

absl::StatusOr<v1::ModelFile> BaseOf(const v1::TrainingStart& start) {
  if ((!start.recipe().empty() && start.recipe() != RecipeNames()[0]) ||
      !start.features().empty() || start.vote() != v1::VOTE_UNSPECIFIED || start.c() != 0 ||
      start.gamma() != 0 || start.tune() || !start.instrument_names().empty()) {
    return absl::InvalidArgumentError(
        "a model that is taught keeps its recipe, features, vote, C, gamma and names of "
        "instruments; leave those out, or train without a base");
  }
  TIMBREL_ASSIGN_OR_RETURN(ParsedModel parsed, ParseModel(start.base_file()));
  TIMBREL_RETURN_IF_ERROR(Model::Create(parsed.contents).status());
  return std::move(parsed.contents);
}

absl::StatusOr<Trainer> Trainer::Create(const v1::TrainingStart& start, TrainingOptions options,
                                        const NoteHeadSource& note_head) {
  options.seed = start.seed();
  options.tune = start.tune();
  options.calibrate = !start.skip_calibration();
  options.description = start.description();
  options.instrument_names.assign(start.instrument_names().begin(), start.instrument_names().end());
  TIMBREL_ASSIGN_OR_RETURN(Surroundings surroundings, DecodeSurroundings(start));
  if (start.has_base_file()) {
    TIMBREL_ASSIGN_OR_RETURN(v1::ModelFile base, BaseOf(start));
    TIMBREL_ASSIGN_OR_RETURN(Analyzer analyzer,
                             Analyzer::Create(base.recipe(), base.pitch(), base.feature_version()));
    return Trainer(std::move(analyzer), std::move(surroundings), std::move(options),
                   std::move(base));
  }
  TIMBREL_ASSIGN_OR_RETURN(const v1::Recipe recipe, RecipeOf(start));
  TIMBREL_ASSIGN_OR_RETURN(const v1::PitchModel pitch,
                           note_head ? note_head(surroundings) : BuiltInNoteHead());
  TIMBREL_ASSIGN_OR_RETURN(Analyzer analyzer, Analyzer::Create(recipe, pitch));
  return Trainer(std::move(analyzer), std::move(surroundings), std::move(options), std::nullopt);
}

absl::StatusOr<v1::ModelFile> Trainer::Fit(Examples examples, Examples extra,
                                           const Progress& progress) const {
  if (base_) return TeachModel(*base_, examples, options_.description);
  std::vector<std::string> labels;
  for (const Examples part : {examples, extra}) {
    for (const Example* example : part) labels.push_back(example->labels.label);
  }
  TIMBREL_RETURN_IF_ERROR(CheckLabels(labels));
  TrainingOptions options = options_;
  options.progress = progress;
  return TrainModel(analyzer_, examples, extra, options);
}

}  // namespace timbrel
