#include "client/commands/training_flags.h"

#include <array>
#include <cmath>

#include "absl/strings/str_cat.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "client/commands/shared_flags.h"
#include "client/datasets/dataset_problems.h"
#include "client/datasets/instrument_names.h"
#include "client/datasets/training_sounds.h"
#include "models/default_model.h"
#include "models/recipe.h"

namespace timbrel {
namespace {

// With `problems`, those of the rows are added there.
absl::StatusOr<Dataset> ReadAndJoin(const std::vector<std::string>& paths, DatasetOptions options,
                                    std::vector<std::string>* problems = nullptr) {
  Dataset all;
  for (const std::string& path : paths) {
    RowReport report;
    if (problems != nullptr) options.report = &report;
    TIMBREL_ASSIGN_OR_RETURN(const Dataset clips, ReadDataset(path, options));
    all.insert(all.end(), clips.begin(), clips.end());
    if (problems == nullptr) continue;
    for (const std::string& problem : report.problems)
      problems->push_back(absl::StrCat(path, ": ", problem));
    if (report.num_unanswered > 0) {
      Say(absl::StrCat(path, ": skipped ", report.num_unanswered,
                       report.num_unanswered == 1 ? " row" : " rows",
                       " of silent, failed or unlabelled files"));
    }
  }
  return all;
}

absl::StatusOr<v1::PitchModel> ChooseNoteHead(const TrainingFlags& flags,
                                              const Surroundings& surroundings, ClipReader& reader,
                                              const Progress& progress) {
  if (!flags.note_data.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(const Dataset clips, ReadAndJoin(flags.note_data, {}));
    return TrainNoteHead(clips, flags.Options(AsStage(progress, "learning the notes")), reader,
                         surroundings);
  }
  TIMBREL_ASSIGN_OR_RETURN(const auto model, flags.note_head.empty()
                                                 ? DefaultModel()
                                                 : Model::FromFile(flags.note_head));
  return model->analyzer().pitch_head().stored();
}

}  // namespace

void DatasetFlags::AddTo(Flags& command) {
  command
      .Add("DATASET", "", &path,
           "A CSV manifest, NSynth's folder, or a folder with one sub-folder a label")
      .Required();
  command.Add("--label", "COLUMN", &options.label_column,
              "The manifest's column of labels (default: family or label)");
  command
      .Add("--shift-octaves", "N", &options.shift_octaves, "Move the note labels by whole octaves")
      .Within(-4, 4);
  command.Add("--strict", "", &reading.strict, "Stop at the first clip that cannot be used");
  AddJobsFlag(command, reading.threads);
  AddLimitFlags(command, reading.limits);
}

void TrainingFlags::AddTo(Flags& command) {
  dataset.AddTo(command);
  command.Add("--group", "COLUMN", &dataset.options.group_column,
              "Clips that stay on one side of a split (default: group)");
  command.Add("--content", "COLUMN", &dataset.options.content_column,
              "Also learn what a clip is, such as note or speech, from this column");
  command.Add("--recipe", "NAME", &recipe, "The features and heads").OneOf(RecipeNames());
  command.Add("--features", "LIST", &features, "These feature sets in place of the recipe's")
      .SplitAtCommas();
  command.Add("--vote", "VOTE", &vote, "How windows are joined").OneOf({"weighted", "plain"});
  command.Add("--cost", "C", &c, "The SVM's C in place of the recipe's").Within(1e-3, 1e4);
  command.Add("--gamma", "G", &gamma, "The kernel's gamma in place of the recipe's")
      .Within(1e-3, 1e3);
  command.Add("--tune", "", &tune,
              "Search C and gamma by cross-validation within the training data");
  command.Add("--no-calibration", "", &no_calibration,
              "Train five times faster, with only rough confidences");
  command
      .Add("--max-working-set", "N", &max_working_set,
           "The most vectors that the solver takes for a pair of labels")
      .Within(100, 20000);
  command
      .Add("--max-metric-vectors", "N", &max_metric_vectors,
           "The most vectors that the metric of `full` is fitted on")
      .Within(100, 1e9);
  command.Add("--augment", "N", &augment, "Also train on this many altered copies of each clip")
      .Within(0, 64);
  command.Add("--extra", "DATASET", &extra,
              "Also train on this data set, but never test or calibrate on it; may be repeated");
  command.Add("--augment-extra", "N", &augment_extra, "The same as --augment, for the extra data")
      .Within(0, 64);
  command.Add("--rooms", "DIR", &rooms,
              "Impulse responses for the altered copies, beside synthesised ones");
  command.Add("--noises", "DIR", &noises, "Recorded noises for them, likewise");
  command.Add("--note-data", "DATASET", &note_data,
              "Train a new note head on this data set; may be repeated");
  command.Add("--note-head", "FILE", &note_head,
              "Take the note head from this model (default: the built-in one)");
  command.Add(
      "--instrument-names", "FILE", &instrument_names,
      "A CSV file that gives an `instrument` of the data the `name` for answers, and a `prior`");
  command.Add("--cache", "DIR", &cache, "Keep features here for the next run")
      .FromEnvironment("TIMBREL_CACHE");
  AddSeedFlag(command, seed);
}

v1::TrainingStart TrainingFlags::Start() const {
  v1::TrainingStart start;
  start.set_recipe(recipe);
  start.mutable_features()->Assign(features.begin(), features.end());
  start.set_vote(ChosenVote({}));
  start.set_c(c);
  start.set_gamma(gamma);
  start.set_tune(tune);
  start.set_skip_calibration(no_calibration);
  start.set_seed(seed);
  return start;
}

absl::StatusOr<v1::TrainingStart> TrainingFlags::StartWithFiles() const {
  v1::TrainingStart start = Start();
  for (const auto& [folder, field] :
       {std::pair(rooms, start.mutable_rooms()), std::pair(noises, start.mutable_noises())}) {
    if (folder.empty()) continue;
    if (augment == 0 && augment_extra == 0 && note_data.empty())
      return UsageError("--rooms and --noises are for altered copies; add --augment N");
    TIMBREL_ASSIGN_OR_RETURN(const std::vector<std::string> files, ReadTrainingSounds(folder));
    field->Assign(files.begin(), files.end());
  }
  if (!instrument_names.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(const auto names, ReadInstrumentNames(instrument_names));
    start.mutable_instrument_names()->Assign(names.begin(), names.end());
  }
  return start;
}

absl::StatusOr<v1::Recipe> TrainingFlags::Recipe() const {
  absl::StatusOr<v1::Recipe> chosen = RecipeOf(Start());
  if (!chosen.ok()) return UsageError(chosen.status().message());
  return chosen;
}

absl::StatusOr<std::pair<Dataset, Dataset>> TrainingFlags::ReadDatasets(bool teaching) const {
  std::pair<Dataset, Dataset> both;
  std::vector<std::string> problems;
  DatasetOptions options = dataset.options;
  options.instrument_suffices = teaching;
  TIMBREL_ASSIGN_OR_RETURN(both.first, ReadAndJoin({dataset.path}, options, &problems));
  TIMBREL_ASSIGN_OR_RETURN(both.second, ReadAndJoin(extra,
                                                    {.label_column = options.label_column,
                                                     .content_column = options.content_column},
                                                    &problems));
  UnifyLabels({&both.first, &both.second});
  WarnOfLookAlikes(both.second, both.first);
  const std::array<const Dataset*, 2> datasets = {&both.first, &both.second};
  if (!problems.empty() || (!teaching && !ProblemsOfLabelsIn(datasets).empty()))
    return ReportProblems(problems, datasets, !teaching, dataset.reading);
  return both;
}

double TrainingFlags::ShareOfMain(const std::pair<Dataset, Dataset>& datasets) const {
  const double of_main = static_cast<double>(datasets.first.size()) * (1 + augment);
  return of_main /
         (of_main + static_cast<double>(datasets.second.size()) * (1 + augment_extra) + 1e-9);
}

TrainingOptions TrainingFlags::Options(Progress progress) const {
  return {.seed = static_cast<uint64_t>(seed),
          .threads = dataset.reading.threads,
          .max_working_set = max_working_set,
          .progress = std::move(progress),
          .max_metric_vectors = max_metric_vectors,
          .sure_from = sure_from,
          .precision = precision};
}

v1::Vote TrainingFlags::ChosenVote(const v1::Recipe& of_recipe) const {
  return vote.empty()      ? of_recipe.vote()
         : vote == "plain" ? v1::VOTE_PLAIN
                           : v1::VOTE_DISTANCE_WEIGHTED;
}

absl::StatusOr<TrainingData> TrainingFlags::Load(const v1::TrainingStart& start,
                                                 std::shared_ptr<const v1::ModelFile> reference,
                                                 ClipReader& reader, const Progress& progress,
                                                 bool keep_silent) const {
  TIMBREL_RETURN_IF_ERROR(Recipe().status());
  TIMBREL_ASSIGN_OR_RETURN(const auto datasets, ReadDatasets(start.has_base_file()));
  // The shares of the time at which the note head, and then the main data set, are done.
  const double noted = note_data.empty() ? 0 : 0.3;
  const double main_read = std::lerp(noted, 1, ShareOfMain(datasets));
  reader.set_progress(AsPart(progress, 0, 0.7 * noted));
  TrainingOptions options = Options({});
  options.guide = std::move(reference);
  TIMBREL_ASSIGN_OR_RETURN(
      Trainer trainer, Trainer::Create(start, options, [&](const Surroundings& surroundings) {
        return ChooseNoteHead(*this, surroundings, reader, AsPart(progress, 0.7 * noted, noted));
      }));
  const auto load = [&](const Dataset& clips, int num_variants, bool with_silent) {
    return LoadExamples(clips, trainer.analyzer(),
                        {num_variants, options.seed, cache, with_silent, trainer.surroundings()},
                        reader);
  };
  reader.set_progress(AsPart(progress, noted, main_read));
  TIMBREL_ASSIGN_OR_RETURN(LoadedDataset loaded_main, load(datasets.first, augment, keep_silent));
  reader.set_progress(AsPart(progress, main_read, 1));
  TIMBREL_ASSIGN_OR_RETURN(LoadedDataset loaded_extra, load(datasets.second, augment_extra, false));
  const std::vector<std::string> problems =
      ProblemsOfLabelsIn(std::array<const Dataset*, 2>{&loaded_main.clips, &loaded_extra.clips});
  if (!problems.empty() && !trainer.teaches()) return RefuseToTrain(problems);
  return TrainingData{std::move(trainer), std::move(loaded_main), std::move(loaded_extra)};
}

}  // namespace timbrel
