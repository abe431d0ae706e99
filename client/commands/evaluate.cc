#include <algorithm>
#include <cstdlib>
#include <memory>

#include "absl/strings/str_cat.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "cli/console.h"
#include "client/commands/commands.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/commands/training_flags.h"
#include "client/datasets/cross_validation.h"
#include "client/report/doubtful_clips.h"
#include "client/report/evaluation_report.h"
#include "models/training/comparison.h"

namespace timbrel {
namespace {

struct EvaluateFlags {
  TrainingFlags training;
  ServiceFlags service;
  std::vector<std::string> models;
  FoldOptions folding;
  std::vector<std::string> also_test;
  std::string format = "text";
  std::string html;
  std::string predictions;
};

struct Evaluated {
  std::vector<TestSet> sets;
  v1::Evaluation evaluation;
  AnswersOfSets answers;
  std::vector<LabelDoubt> audit;  // Of the first set, if its labels were audited.

  std::vector<LabelDoubt> Doubts(size_t set) const {
    return set == 0 && !audit.empty() ? audit : DoubtsOfAnswers(answers[set]);
  }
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

// A server's model is fetched, and answers here as it would there.
absl::StatusOr<NamedModel> OpenModel(ServiceFlags source, const std::string& name) {
  source.model = name;
  // A server that only the environment names is not asked for the built-in model.
  const char* usual_server = std::getenv("TIMBREL_SERVER");
  const bool built_in = name.empty() || name == "default";
  std::error_code error;
  if (built_in ? usual_server != nullptr && source.connection.address == usual_server
               : source.NamesFile() || std::filesystem::is_regular_file(name, error))
    source.connection.address.clear();
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, source.Open());
  v1::GetModelRequest question;
  question.set_model(source.model);
  TIMBREL_ASSIGN_OR_RETURN(const v1::GetModelResponse described, api->GetModel(question));
  const bool is_file = !source.embedded.model_file.empty();
  NamedModel named{is_file ? ToUtf8(name) : described.model().name(), described.model().version()};
  // By its number, because an alias may move meanwhile.
  v1::PullModelRequest request;
  if (named.version > 0) request.set_model(named.Reference());
  TIMBREL_ASSIGN_OR_RETURN(const v1::PullModelResponse pulled, api->PullModel(request));
  TIMBREL_ASSIGN_OR_RETURN(named.model, Model::FromBytes(pulled.file()));
  return named;
}

absl::Status ScoreModels(const EvaluateFlags& flags, ClipReader& reader, Evaluated& result) {
  const TrainingFlags& training = flags.training;
  if (training.tune || training.c > 0 || training.gamma > 0 || training.augment > 0 ||
      !training.extra.empty() || !training.features.empty() || !training.rooms.empty() ||
      !training.noises.empty() || !training.instrument_names.empty()) {
    return UsageError("these flags train a model; add --recipe to cross-validate one");
  }
  std::vector<NamedModel> models;
  for (const std::string& name :
       flags.models.empty() ? std::vector<std::string>(1) : flags.models) {
    TIMBREL_ASSIGN_OR_RETURN(models.emplace_back(), OpenModel(flags.service, name));
  }
  const Analyzer& analyzer = models[0].model->analyzer();
  TIMBREL_RETURN_IF_ERROR(
      AddTestSets({training.dataset.path}, flags, analyzer, reader, result.sets));
  TIMBREL_RETURN_IF_ERROR(AddTestSets(flags.also_test, flags, analyzer, reader, result.sets));
  for (const NamedModel& named : models) {
    v1::Evaluation own =
        EvaluateModel(*named.model, {.vote = training.ChosenVote(named.model->info().recipe())},
                      result.sets, &result.answers);
    for (v1::Scores& scores : *own.mutable_sets()) scores.set_model(named.Reference());
    own.set_method(
        absl::StrCat(own.method(), models.size() == 1 ? "; it is " + named.Reference() : ""));
    result.evaluation.MergeFrom(own);
    // The features are the first model's, and would not fit another.
    for (TestSet& set : result.sets) std::ranges::fill(set.data.examples, Example());
  }
  for (size_t s = 0; models.size() == 2 && s < result.sets.size(); ++s) {
    *result.evaluation.add_comparisons() =
        CompareAnswers(result.answers[s], result.answers[s + result.sets.size()]);
  }
  return absl::OkStatus();
}

absl::Status ScoreRecipe(const EvaluateFlags& flags, ClipReader& reader, const Progress& progress,
                         Evaluated& result) {
  if (!flags.models.empty())
    return UsageError("give --model to score a model, or --recipe to cross-validate, not both");
  TIMBREL_ASSIGN_OR_RETURN(const v1::TrainingStart start, flags.training.StartWithFiles());
  // The built-in model may have heard the test clips, so it is no reference here.
  TIMBREL_ASSIGN_OR_RETURN(
      TrainingData data,
      flags.training.Load(start, /*reference=*/nullptr, reader, progress, /*keep_silent=*/true));
  std::vector<TestSet>& sets = result.sets;
  sets.push_back(
      {flags.training.dataset.path, std::move(data.main), flags.training.dataset.reading});
  TIMBREL_RETURN_IF_ERROR(
      AddTestSets(flags.also_test, flags, data.trainer.analyzer(), reader, sets));
  TrainingOptions options = data.trainer.options();
  options.progress = progress;
  TIMBREL_ASSIGN_OR_RETURN(result.evaluation,
                           CrossValidate(data.trainer.analyzer(), sets, data.extra, flags.folding,
                                         options, &result.answers));
  if (flags.predictions.empty()) return absl::OkStatus();
  options.progress = AsStage(progress, "looking for wrong labels");
  TIMBREL_ASSIGN_OR_RETURN(result.audit, AuditLabels(data.trainer.analyzer(),
                                                     PointersTo(sets[0].data.examples), options));
  return absl::OkStatus();
}

std::string AsHtml(const Evaluated& result) {
  std::vector<std::string> doubtful_clips;
  for (size_t s = 0; s < result.answers.size(); ++s) {
    const TestSet& set = result.sets[s % result.sets.size()];
    doubtful_clips.push_back(DoubtfulClipsAsHtml(set.data.clips, result.answers[s],
                                                 result.Doubts(s), set.reading.limits));
  }
  return EvaluationAsHtml(result.evaluation, doubtful_clips);
}

absl::Status RunEvaluate(EvaluateFlags& flags) {
  if (flags.models.size() > (flags.predictions.empty() ? 2 : 1))
    return UsageError("give --model at most twice, and with --predictions once");
  if (!flags.predictions.empty() && flags.models.empty() && flags.training.recipe.empty())
    flags.training.recipe = TrainingFlags().recipe;
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile html, OutputFile::Open(flags.html));
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile predictions, OutputFile::Open(flags.predictions));
  ProgressBar bar(false);
  ClipReader reader(flags.training.dataset.reading, bar.AsProgress());
  Evaluated result;
  TIMBREL_RETURN_IF_ERROR(flags.training.recipe.empty()
                              ? ScoreModels(flags, reader, result)
                              : ScoreRecipe(flags, reader, bar.AsProgress(), result));
  const v1::Evaluation& evaluation = result.evaluation;
  for (const std::string& warning : evaluation.warnings()) Warn(warning);
  if (flags.format == "json") {
    TIMBREL_RETURN_IF_ERROR(PrintAsJson(evaluation));
  } else {
    Print(flags.format == "html" ? AsHtml(result) : EvaluationAsText(evaluation));
  }
  if (!flags.html.empty()) TIMBREL_RETURN_IF_ERROR(html.Write(AsHtml(result)));
  if (!flags.predictions.empty()) {
    TIMBREL_RETURN_IF_ERROR(predictions.Write(
        PredictionsAsCsv(result.sets[0].data.clips, result.answers[0], result.Doubts(0))));
  }
  return reader.Outcome();
}

}  // namespace

void AddEvaluateCommand(Flags& program) {
  const auto flags = std::make_shared<EvaluateFlags>();
  flags->training.recipe.clear();
  Flags command = program.Command(
      "evaluate", "Score a model on a data set, compare two or, with --recipe, cross-validate",
      "  timbrel evaluate test.csv --model mine.tmbl --html report.html\n"
      "  timbrel evaluate test.csv --model drums@prod --model drums@3 --server 127.0.0.1:50051\n"
      "  timbrel evaluate my-samples/ --predictions doubts.csv\n"
      "  timbrel evaluate manifest.csv --recipe full --extra corpus --cache features/");
  command.Add("--model", "NAME|FILE", &flags->models,
              "The model to score (default: the built-in one); give it twice to compare two");
  command.Add("--format", "FORMAT", &flags->format, "The output").OneOf({"text", "json", "html"});
  command.Add("--html", "FILE", &flags->html,
              "Also write the report here, with the confusion matrix and the doubtful clips");
  command.Add("--predictions", "FILE", &flags->predictions,
              "Also write each clip's answer as CSV, the most doubtful label first; without "
              "--model it cross-validates");
  command.Add("--fold", "COLUMN", &flags->training.dataset.options.fold_column,
              "The manifest's folds (default: fold)");
  command.Add("--folds", "N", &flags->folding.num_folds, "How many folds to draw if it has none")
      .Within(2, 100);
  command.Add("--both-votes", "", &flags->folding.both_votes,
              "Also score the folds under the other vote");
  command.Add("--also-test", "DATASET", &flags->also_test,
              "Also score this data set, by the same folds; may be repeated");
  flags->training.AddTo(command);
  flags->service.AddFolderFlagTo(command);
  flags->service.AddConnectionFlagsTo(command);
  command.OnRun([flags] { return Conclude(RunEvaluate(*flags)); });
}

}  // namespace timbrel
