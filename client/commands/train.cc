#include <memory>

#include "absl/strings/str_format.h"
#include "absl/strings/str_split.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/commands/commands.h"
#include "client/commands/service_flags.h"
#include "client/commands/training_flags.h"
#include "client/output/output_file.h"
#include "client/report/model_report.h"
#include "models/default_model.h"
#include "models/model_file.h"

namespace timbrel {
namespace {

struct TrainFlags {
  TrainingFlags training;
  ServiceFlags service;
  std::string out;
  std::string name;
  std::string description;
  std::string base;
  std::string reference = "default";
  double min_accuracy = 0;
  std::string given;  // The flags that shape the model.
};

// Roughly, the part of the time that goes to reading the clips.
double ShareOfReading(const TrainFlags& flags) {
  if (!flags.base.empty()) return flags.training.no_calibration ? 0.95 : 0.4;
  const TrainingFlags& training = flags.training;
  const double reading = training.augment > 0 || !training.note_data.empty() ? 3 : 1;
  return reading / (reading + (training.no_calibration && !training.tune ? 1 : 3));
}

absl::StatusOr<std::shared_ptr<const v1::ModelFile>> ReadReferenceModel(const std::string& name) {
  if (name == "none") return nullptr;
  if (name == "default") return DefaultModelFile();
  TIMBREL_RETURN_IF_ERROR(Model::FromFile(name).status());
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, ReadFile(name, kMaxModelBytes));
  TIMBREL_ASSIGN_OR_RETURN(ParsedModel parsed, ParseModel(bytes));
  return std::make_shared<const v1::ModelFile>(std::move(parsed.contents));
}

// The file of the model that is taught, if any is.
absl::StatusOr<std::optional<std::string>> FetchBase(const TrainFlags& flags) {
  const TrainingFlags& training = flags.training;
  if (flags.base.empty()) return std::nullopt;
  if (!training.extra.empty() || !training.note_data.empty() || !training.note_head.empty() ||
      !training.dataset.options.content_column.empty() || flags.reference != "default")
    return UsageError(
        "--extra, --content, --note-data, --note-head and --reference-model are for a new model, "
        "without --base");
  ServiceFlags source = flags.service;
  source.model = flags.base;
  if (source.NamesFile()) source.connection.address.clear();
  return source.FetchModel();
}

absl::StatusOr<v1::TrainingStart> StartOf(const TrainFlags& flags,
                                          std::optional<std::string> base) {
  TIMBREL_ASSIGN_OR_RETURN(v1::TrainingStart start, flags.training.StartWithFiles());
  start.set_name(ToUtf8(flags.name));
  start.set_description(ToUtf8(flags.description));
  start.set_min_accuracy(flags.min_accuracy);
  start.set_flags(ToUtf8(flags.given));
  if (!base) return start;
  start.set_base_file(*std::move(base));
  if (const absl::Status usable = BaseOf(start).status(); !usable.ok())
    return UsageError(usable.message());
  return start;
}

void SayWhatWasMade(const TrainFlags& flags, const std::string& name, size_t num_clips,
                    const v1::ModelInfo& model) {
  if (!flags.base.empty()) {
    Say(absl::StrFormat("taught %s: %s and %d more %s; it has %d labels and %d instruments", name,
                        flags.base, num_clips, num_clips == 1 ? "clip" : "clips",
                        model.labels_size(), model.instruments_size()));
    return;
  }
  const v1::Provenance& provenance = model.provenance();
  const v1::Recipe& recipe = model.recipe();
  if (recipe.has_bark_family() && !recipe.has_bark_note()) {
    Warn(
        "Guven's note head needs clips of at least two notes from C4 to C5; this model has the "
        "default note head");
  }
  Say(absl::StrFormat("trained %s: %d labels from %d clips, recipe %s, C=%g, gamma=%g", name,
                      model.labels_size(), provenance.num_clips(), recipe.name(), recipe.c(),
                      recipe.gamma()));
  if (provenance.num_fitted_vectors() < provenance.num_vectors()) {
    Say(
        absl::StrFormat("the metric was fitted on %d of the %d vectors, drawn by the seed; "
                        "--max-metric-vectors raises the bound",
                        provenance.num_fitted_vectors(), provenance.num_vectors()));
  }
  if (provenance.bounded_pairs() > 0) {
    Say(
        absl::StrFormat("%d pairs of labels were solved on a bounded set of their vectors; "
                        "--max-working-set raises the bound",
                        provenance.bounded_pairs()));
  }
}

// Says what became of the `num_clips` of the main data set, and how well they were learned.
void SayDone(const TrainFlags& flags, const std::string& name, size_t num_clips,
             const v1::ModelInfo& model) {
  SayWhatWasMade(flags, name, num_clips, model);
  for (const absl::string_view line :
       absl::StrSplit(HeldOutAsText(model.provenance()), '\n', absl::SkipEmpty()))
    Say(line);
}

absl::Status TrainToFile(TrainFlags& flags, ClipReader& reader, const Progress& progress) {
  // The base is read first, because a model that is taught may take its place.
  TIMBREL_ASSIGN_OR_RETURN(std::optional<std::string> base, FetchBase(flags));
  TIMBREL_ASSIGN_OR_RETURN(const auto out, OutputFile::Open(flags.out, OutputFile::Holds::kModel));
  TIMBREL_ASSIGN_OR_RETURN(const v1::TrainingStart start, StartOf(flags, std::move(base)));
  TIMBREL_ASSIGN_OR_RETURN(const auto reference, ReadReferenceModel(flags.reference));
  const double read = ShareOfReading(flags);
  TIMBREL_ASSIGN_OR_RETURN(const TrainingData data, flags.training.Load(start, reference, reader,
                                                                        AsPart(progress, 0, read)));
  TIMBREL_ASSIGN_OR_RETURN(
      const v1::ModelFile stored,
      data.trainer.Fit(PointersTo(data.main.examples), PointersTo(data.extra.examples),
                       AsPart(progress, read, 1)));
  TIMBREL_ASSIGN_OR_RETURN(const auto model, Model::Create(stored));
  TIMBREL_RETURN_IF_ERROR(out.Write(SerializeModel(stored)));
  SayDone(flags, flags.out, data.main.examples.size(), model->info());
  return absl::OkStatus();
}

// `settings` holds the fields that all of these clips share. Returns how many were taken.
absl::StatusOr<size_t> SendClips(const Dataset& clips, v1::TrainingClip settings, TrainingJob& job,
                                 ClipReader& reader) {
  std::vector<int> note_errors;
  size_t taken = 0;
  TIMBREL_RETURN_IF_ERROR(reader.ForEachFile(clips, [&](size_t i, absl::string_view bytes) {
    const ClipLabels& labels = clips[i].labels;
    settings.set_audio(bytes.data(), bytes.size());
    settings.set_label(labels.label);
    settings.set_instrument(labels.instrument());
    settings.set_group(labels.group);
    settings.set_edited_answer(labels.edited_answer);
    labels.note ? settings.set_note(*labels.note) : settings.clear_note();
    const absl::StatusOr<v1::TrainingReceipt> receipt = job.Add(settings);
    if (!receipt.ok()) return absl::AbortedError(receipt.status().message());
    for (const std::string& warning : receipt->warnings())
      Warn(NameClip(clips[i]) + ": " + warning);
    if (labels.note && receipt->has_heard_note())
      note_errors.push_back(receipt->heard_note() - *labels.note);
    taken += receipt->skipped().empty() ? 1 : 0;
    return receipt->skipped().empty() ? absl::OkStatus()
                                      : absl::InvalidArgumentError(receipt->skipped());
  }));
  WarnOfOctaveShift(note_errors);
  return taken;
}

absl::Status TrainToName(TrainFlags& flags, ClipReader& reader, const Progress& progress) {
  const TrainingFlags& training = flags.training;
  if (!training.note_data.empty() || !training.note_head.empty() || flags.reference != "default" ||
      training.sure_from > 0 || training.precision != TrainingOptions().precision ||
      !training.dataset.options.content_column.empty() ||
      training.max_working_set != TrainingOptions().max_working_set ||
      training.max_metric_vectors != TrainingOptions().max_metric_vectors) {
    return UsageError(
        "--sure-from, --precision, --content, --note-data, --note-head, --reference-model, "
        "--max-working-set "
        "and --max-metric-vectors need --out; then store the file with `timbrel models push`");
  }
  if (!training.cache.empty())
    Warn(
        "--cache is not used with --name, where the service computes the features; it needs --out");
  TIMBREL_RETURN_IF_ERROR(training.Recipe().status());
  TIMBREL_ASSIGN_OR_RETURN(const auto datasets, training.ReadDatasets(!flags.base.empty()));
  flags.service.embedded.limits = training.dataset.reading.limits;
  flags.service.embedded.training_threads = training.dataset.reading.threads;
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  TIMBREL_ASSIGN_OR_RETURN(std::optional<std::string> base, FetchBase(flags));
  TIMBREL_ASSIGN_OR_RETURN(const v1::TrainingStart start, StartOf(flags, std::move(base)));
  // Ctrl-C ends this process and so the connection, and the server then drops the job.
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<TrainingJob> job, api->Train(start));
  v1::TrainingClip settings;
  settings.set_augment(training.augment);
  const double read = ShareOfReading(flags);
  const double main_read = read * training.ShareOfMain(datasets);
  reader.set_progress(AsPart(progress, 0, main_read));
  TIMBREL_ASSIGN_OR_RETURN(const size_t taken, SendClips(datasets.first, settings, *job, reader));
  settings.set_augment(training.augment_extra);
  settings.set_extra(true);
  reader.set_progress(AsPart(progress, main_read, read));
  TIMBREL_RETURN_IF_ERROR(SendClips(datasets.second, settings, *job, reader).status());
  TIMBREL_ASSIGN_OR_RETURN(const v1::ModelInfo model, job->Finish(AsPart(progress, read, 1)));
  const std::string reference = absl::StrFormat("%s@%d", model.name(), model.version());
  SayDone(flags, reference, taken, model);
  Print(reference + "\n");
  return absl::OkStatus();
}

absl::Status RunTrain(TrainFlags& flags) {
  if (flags.out.empty() == flags.name.empty())
    return UsageError("give either --out FILE, or --name NAME with --server or --models");
  if (flags.min_accuracy > 0 && flags.training.no_calibration)
    return UsageError("--min-accuracy needs held-out clips, so leave out --no-calibration");
  ProgressBar bar(true);
  ClipReader::Options reading = flags.training.dataset.reading;
  if (flags.out.empty()) reading.threads = 1;  // A job takes its clips in order.
  const Progress progress = bar.AsWhole();
  ClipReader reader(reading, AsPart(progress, 0, ShareOfReading(flags)));
  TIMBREL_RETURN_IF_ERROR(flags.out.empty() ? TrainToName(flags, reader, progress)
                                            : TrainToFile(flags, reader, progress));
  return reader.Outcome();
}

}  // namespace

void AddTrainCommand(Flags& program) {
  const auto flags = std::make_shared<TrainFlags>();
  Flags command =
      program.Command("train", "Train a model on your own clips and labels",
                      "  timbrel train my-samples/ --out mine.tmbl\n"
                      "  timbrel train corrected.csv --base default --out mine.tmbl\n"
                      "  timbrel train manifest.csv --label instrument --tune --out mine.tmbl\n"
                      "  timbrel train my-samples/ --server 127.0.0.1:50051 --name mine");
  command.Add("--out", "FILE", &flags->out, "Train here, and write the model to this file");
  command.Add("--name", "NAME", &flags->name,
              "Train on --server, or into --models, as the next version of this name");
  command.Add("--description", "TEXT", &flags->description,
              "Kept in the model, such as the data's credits");
  command.Add("--base", "MODEL", &flags->base,
              "Teach this model the clips, and keep all that it knows: default, NAME or a file");
  command.Add(
      "--reference-model,--guide", "MODEL", &flags->reference,
      "What tells the new model of instruments that it never heard: default, none or a file");
  command
      .Add("--sure-from", "P", &flags->training.sure_from,
           "Mark an answer under this confidence uncertain, whatever the calibration allows")
      .Within(0, 1);
  command
      .Add("--precision", "P", &flags->training.precision,
           "The share of held-out answers that must be right, of those that are not uncertain")
      .Within(0.5, 1);
  command
      .Add("--min-accuracy", "P", &flags->min_accuracy,
           "Store nothing, and fail, if the held-out accuracy is under this, such as 0.9")
      .Within(0, 1);
  flags->training.AddTo(command);
  flags->service.AddFolderFlagTo(command);
  flags->service.AddConnectionFlagsTo(command);
  const auto given = command.Recorder({"--base",
                                       "--label",
                                       "--group",
                                       "--content",
                                       "--shift-octaves",
                                       "--recipe",
                                       "--features",
                                       "--vote",
                                       "--cost",
                                       "--gamma",
                                       "--tune",
                                       "--no-calibration",
                                       "--sure-from",
                                       "--precision",
                                       "--min-accuracy",
                                       "--max-working-set",
                                       "--max-metric-vectors",
                                       "--augment",
                                       "--extra",
                                       "--augment-extra",
                                       "--rooms",
                                       "--noises",
                                       "--note-data",
                                       "--note-head",
                                       "--instrument-names",
                                       "--reference-model",
                                       "--seed"});
  command.OnRun([flags, given] {
    flags->given = given();
    return Conclude(RunTrain(*flags));
  });
}

}  // namespace timbrel
