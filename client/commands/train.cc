#include <memory>

#include "absl/strings/str_format.h"
#include "audio/status_macros.h"
#include "client/commands/commands.h"
#include "client/commands/training_flags.h"
#include "client/console.h"
#include "models/files.h"
#include "models/model_file.h"
#include "server/text.h"

namespace timbrel {
namespace {

struct TrainFlags {
  TrainingFlags training;
  std::string out;
  std::string description;
};

void SayTrained(const std::string& name, const v1::Provenance& provenance, const v1::Recipe& recipe,
                int num_labels) {
  Say(absl::StrFormat("trained %s: %d labels from %d clips, recipe %s, C=%g, gamma=%g", name,
                      num_labels, provenance.num_clips(), recipe.name(), recipe.c(),
                      recipe.gamma()));
  if (provenance.bounded_pairs() > 0) {
    Say(
        absl::StrFormat("%d pairs of labels were solved on a bounded set of their vectors; "
                        "--max-working-set raises the bound",
                        provenance.bounded_pairs()));
  }
}

absl::Status TrainToFile(const TrainFlags& flags) {
  TIMBREL_RETURN_IF_ERROR(CheckWritable(flags.out));
  ProgressBar bar(true);
  ClipReader reader(flags.training.dataset.reading, bar.AsProgress());
  TIMBREL_ASSIGN_OR_RETURN(const TrainingData data, flags.training.Load(reader, bar.AsProgress()));
  TrainingOptions options = flags.training.Options(bar.AsProgress());
  options.description = ToUtf8(flags.description);
  TIMBREL_ASSIGN_OR_RETURN(const v1::ModelFile model,
                           TrainModel(data.analyzer, PointersTo(data.main.examples),
                                      PointersTo(data.extra.examples), options));
  TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(flags.out, SerializeModel(model)));
  if (data.analyzer.recipe().has_bark_note() && !model.has_bark_note()) {
    Warn(
        "Guven's note head needs clips of at least two notes from C4 to C5; this model has the "
        "default note head");
  }
  SayTrained(flags.out, model.provenance(), model.recipe(), model.family().labels_size());
  return reader.Outcome();
}

}  // namespace

void AddTrainCommand(Flags& program) {
  const auto flags = std::make_shared<TrainFlags>();
  Flags command =
      program.Command("train", "Train a model on your own clips and labels",
                      "  timbrel train my-samples/ --out mine.tmbl\n"
                      "  timbrel train manifest.csv --label instrument --tune --out mine.tmbl");
  command.Add("--out", "FILE", &flags->out, "Where the model goes").Required();
  command.Add("--description", "TEXT", &flags->description,
              "Kept in the model, such as the data's credits");
  flags->training.AddTo(command);
  command.OnRun([flags] { return Conclude(TrainToFile(*flags)); });
}

}  // namespace timbrel
