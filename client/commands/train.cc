#include <memory>

#include "absl/strings/str_format.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/commands/commands.h"
#include "client/commands/service_flags.h"
#include "client/commands/training_flags.h"
#include "models/model_file.h"

namespace timbrel {
namespace {

struct TrainFlags {
  TrainingFlags training;
  ServiceFlags service;
  std::string out;
  std::string name;
  std::string description;
};

void SayTrained(const std::string& name, const v1::Provenance& provenance, const v1::Recipe& recipe,
                int num_labels) {
  if (recipe.has_bark_family() && !recipe.has_bark_note()) {
    Warn(
        "Guven's note head needs clips of at least two notes from C4 to C5; this model has the "
        "default note head");
  }
  Say(absl::StrFormat("trained %s: %d labels from %d clips, recipe %s, C=%g, gamma=%g", name,
                      num_labels, provenance.num_clips(), recipe.name(), recipe.c(),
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

absl::Status TrainToFile(const TrainFlags& flags, ClipReader& reader, const Progress& progress) {
  TIMBREL_RETURN_IF_ERROR(CheckWritable(flags.out));
  TIMBREL_ASSIGN_OR_RETURN(const TrainingData data, flags.training.Load(reader, progress));
  TrainingOptions options = flags.training.Options(progress);
  options.description = ToUtf8(flags.description);
  TIMBREL_ASSIGN_OR_RETURN(const v1::ModelFile model,
                           TrainModel(data.analyzer, PointersTo(data.main.examples),
                                      PointersTo(data.extra.examples), options));
  TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(flags.out, SerializeModel(model)));
  SayTrained(flags.out, model.provenance(), model.recipe(), model.family().labels_size());
  return absl::OkStatus();
}

// `settings` holds the fields that all of these clips share.
absl::Status SendClips(const Dataset& clips, v1::TrainingClip settings, TrainingJob& job,
                       ClipReader& reader) {
  std::vector<int> note_errors;

  TIMBREL_RETURN_IF_ERROR(reader.ForEachFile(clips, [&](size_t i, absl::string_view bytes) {
    const ClipLabels& labels = clips[i].labels;
    settings.set_audio(bytes.data(), bytes.size());
    settings.set_label(labels.label);
    settings.set_instrument(labels.instrument());
    settings.set_group(labels.group);
    labels.note ? settings.set_note(*labels.note) : settings.clear_note();
    const absl::StatusOr<v1::TrainingReceipt> receipt = job.Add(settings);
    if (!receipt.ok()) return absl::AbortedError(receipt.status().message());
    for (const std::string& warning : receipt->warnings())
      Warn(NameClip(clips[i]) + ": " + warning);
    if (labels.note && receipt->has_heard_note())
      note_errors.push_back(receipt->heard_note() - *labels.note);
    return receipt->skipped().empty() ? absl::OkStatus()
                                      : absl::InvalidArgumentError(receipt->skipped());
  }));
  WarnOfOctaveShift(note_errors);
  return absl::OkStatus();
}

absl::Status TrainToName(TrainFlags& flags, ClipReader& reader, const Progress& progress) {
  const TrainingFlags& training = flags.training;
  if (!training.note_data.empty() || !training.note_head.empty() ||
      training.max_working_set != TrainingOptions().max_working_set ||
      training.max_metric_vectors != TrainingOptions().max_metric_vectors) {
    return UsageError(
        "--note-data, --note-head, --max-working-set and --max-metric-vectors need --out; then "
        "store the file with `timbrel models push`");
  }
  TIMBREL_RETURN_IF_ERROR(training.Recipe().status());
  TIMBREL_ASSIGN_OR_RETURN(const auto datasets, training.ReadDatasets());
  flags.service.embedded.limits = training.dataset.reading.limits;
  flags.service.embedded.training_threads = training.dataset.reading.threads;
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  TIMBREL_ASSIGN_OR_RETURN(v1::TrainingStart start, training.StartWithSounds());
  start.set_name(ToUtf8(flags.name));
  start.set_description(ToUtf8(flags.description));
  // Ctrl-C ends this process and so the connection, and the server then drops the job.
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<TrainingJob> job, api->Train(start));
  v1::TrainingClip settings;
  settings.set_augment(training.augment);
  TIMBREL_RETURN_IF_ERROR(SendClips(datasets.first, settings, *job, reader));
  settings.set_augment(training.augment_extra);
  settings.set_extra(true);
  TIMBREL_RETURN_IF_ERROR(SendClips(datasets.second, settings, *job, reader));
  TIMBREL_ASSIGN_OR_RETURN(const v1::ModelInfo model, job->Finish(progress));
  const std::string reference = absl::StrFormat("%s@%d", model.name(), model.version());
  SayTrained(reference, model.provenance(), model.recipe(), model.labels_size());
  Print(reference + "\n");
  return absl::OkStatus();
}

absl::Status RunTrain(TrainFlags& flags) {
  if (flags.out.empty() == flags.name.empty())
    return UsageError("give either --out FILE, or --name NAME with --server or --models");
  ProgressBar bar(true);
  ClipReader::Options reading = flags.training.dataset.reading;
  if (flags.out.empty()) reading.threads = 1;  // A job takes its clips in order.
  ClipReader reader(reading, bar.AsProgress());
  TIMBREL_RETURN_IF_ERROR(flags.out.empty() ? TrainToName(flags, reader, bar.AsProgress())
                                            : TrainToFile(flags, reader, bar.AsProgress()));
  return reader.Outcome();
}

}  // namespace

void AddTrainCommand(Flags& program) {
  const auto flags = std::make_shared<TrainFlags>();
  Flags command =
      program.Command("train", "Train a model on your own clips and labels",
                      "  timbrel train my-samples/ --out mine.tmbl\n"
                      "  timbrel train manifest.csv --label instrument --tune --out mine.tmbl\n"
                      "  timbrel train my-samples/ --server 127.0.0.1:50051 --name mine");
  command.Add("--out", "FILE", &flags->out, "Train here, and write the model to this file");
  command.Add("--name", "NAME", &flags->name,
              "Train on --server, or into --models, as the next version of this name");
  command.Add("--description", "TEXT", &flags->description,
              "Kept in the model, such as the data's credits");
  flags->training.AddTo(command);
  flags->service.AddFolderFlagTo(command);
  flags->service.AddConnectionFlagsTo(command);
  command.OnRun([flags] { return Conclude(RunTrain(*flags)); });
}

}  // namespace timbrel
