#include <memory>

#include "base/files.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "client/commands/commands.h"
#include "client/commands/shared_flags.h"
#include "client/commands/training_flags.h"
#include "client/datasets/cross_validation.h"
#include "client/report/evaluation_report.h"
#include "models/default_model.h"

namespace timbrel {
namespace {

struct EvaluateFlags {
  TrainingFlags training;
  std::string model;
  FoldOptions folding;
  std::vector<std::string> also_test;
  std::string format = "text";
  std::string html;
};

absl::Status AddTestSets(const std::vector<std::string>& paths, const EvaluateFlags& flags,
                         const Analyzer& analyzer, ClipReader& reader, std::vector<TestSet>& sets) {
  for (const std::string& path : paths) {
    TIMBREL_ASSIGN_OR_RETURN(const Dataset clips,
                             ReadDataset(path, flags.training.dataset.options));
    TIMBREL_ASSIGN_OR_RETURN(
        LoadedDataset data,
        LoadExamples(clips, analyzer, {.cache = flags.training.cache, .keep_silent = true},
                     reader));
    if (data.clips.empty())
      return About(path, absl::InvalidArgumentError("none of its clips could be read"));
    sets.push_back({path, std::move(data), flags.training.dataset.reading});
  }
  return absl::OkStatus();
}

absl::StatusOr<v1::Evaluation> ScoreModel(const EvaluateFlags& flags, ClipReader& reader) {
  const TrainingFlags& training = flags.training;
  if (training.tune || training.c > 0 || training.gamma > 0 || training.augment > 0 ||
      !training.extra.empty() || !training.features.empty() || !training.rooms.empty() ||
      !training.noises.empty() || !training.instrument_names.empty()) {
    return UsageError("these flags train a model; add --recipe to cross-validate one");
  }
  const bool built_in = flags.model.empty() || flags.model == "default";
  TIMBREL_ASSIGN_OR_RETURN(const auto model,
                           built_in ? DefaultModel() : Model::FromFile(flags.model));
  std::vector<TestSet> sets;
  TIMBREL_RETURN_IF_ERROR(
      AddTestSets({training.dataset.path}, flags, model->analyzer(), reader, sets));
  TIMBREL_RETURN_IF_ERROR(AddTestSets(flags.also_test, flags, model->analyzer(), reader, sets));
  return EvaluateModel(*model, {.vote = training.ChosenVote(model->info().recipe())}, sets);
}

absl::StatusOr<v1::Evaluation> ScoreRecipe(const EvaluateFlags& flags, ClipReader& reader,
                                           const Progress& progress) {
  if (!flags.model.empty())
    return UsageError("give --model to score a model, or --recipe to cross-validate, not both");
  TIMBREL_ASSIGN_OR_RETURN(const v1::TrainingStart start, flags.training.StartWithFiles());
  // The built-in model may have heard the test clips, so it is no reference here.
  TIMBREL_ASSIGN_OR_RETURN(
      TrainingData data,
      flags.training.Load(start, /*reference=*/nullptr, reader, progress, /*keep_silent=*/true));
  std::vector<TestSet> sets;
  sets.push_back(
      {flags.training.dataset.path, std::move(data.main), flags.training.dataset.reading});
  TIMBREL_RETURN_IF_ERROR(
      AddTestSets(flags.also_test, flags, data.trainer.analyzer(), reader, sets));
  TrainingOptions options = data.trainer.options();
  options.progress = progress;
  return CrossValidate(data.trainer.analyzer(), sets, data.extra, flags.folding, options);
}

absl::Status RunEvaluate(const EvaluateFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile html, OutputFile::Open(flags.html));
  ProgressBar bar(false);
  ClipReader reader(flags.training.dataset.reading, bar.AsProgress());
  TIMBREL_ASSIGN_OR_RETURN(const v1::Evaluation evaluation,
                           flags.training.recipe.empty()
                               ? ScoreModel(flags, reader)
                               : ScoreRecipe(flags, reader, bar.AsProgress()));
  for (const std::string& warning : evaluation.warnings()) Warn(warning);
  if (flags.format == "json") {
    TIMBREL_RETURN_IF_ERROR(PrintAsJson(evaluation));
  } else {
    Print(flags.format == "html" ? EvaluationAsHtml(evaluation) : EvaluationAsText(evaluation));
  }
  if (!flags.html.empty()) TIMBREL_RETURN_IF_ERROR(html.Write(EvaluationAsHtml(evaluation)));
  return reader.Outcome();
}

}  // namespace

void AddEvaluateCommand(Flags& program) {
  const auto flags = std::make_shared<EvaluateFlags>();
  flags->training.recipe.clear();
  Flags command = program.Command(
      "evaluate", "Score a model on a data set or, with --recipe, cross-validate",
      "  timbrel evaluate test.csv --model mine.tmbl --html report.html\n"
      "  timbrel evaluate manifest.csv --recipe full --extra corpus --cache features/");
  command.Add("--model", "FILE", &flags->model, "The model to score (default: the built-in one)");
  command.Add("--format", "FORMAT", &flags->format, "The output").OneOf({"text", "json", "html"});
  command.Add("--html", "FILE", &flags->html,
              "Also write the report with the confusion matrix here");
  command.Add("--fold", "COLUMN", &flags->training.dataset.options.fold_column,
              "The manifest's folds (default: fold)");
  command.Add("--folds", "N", &flags->folding.num_folds, "How many folds to draw if it has none")
      .Within(2, 100);
  command.Add("--both-votes", "", &flags->folding.both_votes,
              "Also score the folds under the other vote");
  command.Add("--also-test", "DATASET", &flags->also_test,
              "Also score this data set, by the same folds; may be repeated");
  flags->training.AddTo(command);
  command.OnRun([flags] { return Conclude(RunEvaluate(*flags)); });
}

}  // namespace timbrel
