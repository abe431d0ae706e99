#include "models/training/trainer.h"

#include <cstdlib>

#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/time/clock.h"
#include "base/checksum.h"
#include "base/status_macros.h"
#include "models/default_model.h"
#include "models/model_file.h"
#include "models/recipe.h"
#include "models/training/held_out.h"
#include "models/training/surroundings.h"
#include "models/training/teaching.h"

namespace timbrel {
namespace {

absl::StatusOr<v1::PitchModel> BuiltInNoteHead() {
  TIMBREL_ASSIGN_OR_RETURN(const auto built_in, DefaultModel());
  return built_in->analyzer().pitch_head().stored();
}

constexpr char kNothingHeldOut[] =
    "--min-accuracy needs clips that are held out; give more, and leave out --no-calibration";

absl::Status CheckAccuracy(const v1::HeldOutScores& scores, double least) {
  if (scores.accuracy() >= least) return absl::OkStatus();
  if (scores.num_clips() == 0) return absl::FailedPreconditionError(kNothingHeldOut);
  return absl::FailedPreconditionError(absl::StrFormat(
      "the held-out accuracy, %.1f%% of %d clips, is under --min-accuracy %g, so nothing was "
      "stored. Worst confusions: %s. Split: %s",
      100 * scores.accuracy(), scores.num_clips(), least, ShowConfusions(scores), scores.split()));
}

// Only the day, so that two trainings alike give the same file. SOURCE_DATE_EPOCH fixes that too
// (reproducible-builds.org).
std::string Today() {
  const char* fixed = std::getenv("SOURCE_DATE_EPOCH");
  int64_t seconds = 0;
  const bool is_fixed = fixed != nullptr && absl::SimpleAtoi(fixed, &seconds);
  return absl::FormatTime("%Y-%m-%d", is_fixed ? absl::FromUnixSeconds(seconds) : absl::Now(),
                          absl::UTCTimeZone());
}

// A sum, so that the clips' order does not count. A taught model's hash includes its base's.
std::string HashOfData(const std::string& of_base, Examples examples, Examples extra) {
  uint64_t sum = Fingerprint(of_base);
  for (const Examples part : {examples, extra}) {
    for (const Example* example : part) {
      const ClipLabels& labels = example->labels;
      sum += Fingerprint(absl::StrCat(example->fingerprint, "\n", labels.label, "\n",
                                      labels.instrument(), "\n", labels.group));
    }
  }
  return absl::StrFormat("%016x", sum);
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
  if (!(start.min_accuracy() >= 0 && start.min_accuracy() <= 1))
    return absl::InvalidArgumentError("the least accuracy must be 0 to 1");
  if (start.min_accuracy() > 0 && start.skip_calibration())
    return absl::InvalidArgumentError(kNothingHeldOut);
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
                   std::move(base), start);
  }
  TIMBREL_ASSIGN_OR_RETURN(const v1::Recipe recipe, RecipeOf(start));
  TIMBREL_ASSIGN_OR_RETURN(const v1::PitchModel pitch,
                           note_head ? note_head(surroundings) : BuiltInNoteHead());
  TIMBREL_ASSIGN_OR_RETURN(Analyzer analyzer, Analyzer::Create(recipe, pitch));
  return Trainer(std::move(analyzer), std::move(surroundings), std::move(options), std::nullopt,
                 start);
}

absl::StatusOr<v1::ModelFile> Trainer::Fit(Examples examples, Examples extra,
                                           const Progress& progress) const {
  TIMBREL_ASSIGN_OR_RETURN(v1::ModelFile model,
                           base_ ? Teach(examples, progress) : Train(examples, extra, progress));
  v1::Provenance& provenance = *model.mutable_provenance();
  TIMBREL_RETURN_IF_ERROR(CheckAccuracy(provenance.held_out(), min_accuracy_));
  provenance.set_date(Today());
  provenance.set_flags(flags_);
  provenance.set_data_hash(HashOfData(provenance.data_hash(), examples, extra));
  return model;
}

absl::StatusOr<v1::ModelFile> Trainer::Teach(Examples examples, const Progress& progress) const {
  TIMBREL_ASSIGN_OR_RETURN(v1::ModelFile model, TeachModel(*base_, examples, options_.description));
  if (!options_.calibrate) return model;
  TIMBREL_ASSIGN_OR_RETURN(const v1::HeldOutScores scores,
                           ValidateTeaching(*base_, examples, options_.seed, progress));
  if (scores.num_clips() > 0) *model.mutable_provenance()->mutable_held_out() = scores;
  return model;
}

absl::StatusOr<v1::ModelFile> Trainer::Train(Examples examples, Examples extra,
                                             const Progress& progress) const {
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
