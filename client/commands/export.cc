#include <memory>

#include "absl/strings/str_cat.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "client/commands/commands.h"
#include "client/commands/service_flags.h"
#include "client/commands/training_flags.h"
#include "client/output/output_file.h"
#include "models/model_file.h"
#include "models/svm/libsvm_export.h"

namespace timbrel {
namespace {

struct ExportFlags {
  ServiceFlags service;
  DatasetFlags dataset;
  std::string out;
  std::string index;
};

absl::Status ExportModel(ExportFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, OutputFile::Open(flags.out));
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, flags.service.FetchModel());
  TIMBREL_ASSIGN_OR_RETURN(const ParsedModel parsed, ParseModel(bytes));
  TIMBREL_RETURN_IF_ERROR(Model::Create(parsed.contents).status());
  return out.Write(LibsvmModelText(parsed.contents.family().svm()));
}

absl::Status ExportFeatures(ExportFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, OutputFile::Open(flags.out));
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile index_file, OutputFile::Open(flags.index));
  TIMBREL_ASSIGN_OR_RETURN(const std::string bytes, flags.service.FetchModel());
  TIMBREL_ASSIGN_OR_RETURN(const auto model, Model::FromBytes(bytes));
  TIMBREL_ASSIGN_OR_RETURN(const Dataset clips,
                           ReadDataset(flags.dataset.path, flags.dataset.options));
  ProgressBar bar(false);
  ClipReader reader(flags.dataset.reading, bar.AsProgress());
  TIMBREL_ASSIGN_OR_RETURN(const LoadedDataset data,
                           LoadExamples(clips, model->analyzer(), {}, reader));
  const Head& head = model->family_head();
  std::string lines;
  std::string index = "path,window,vote,vote_label\n";
  for (size_t i = 0; i < data.clips.size(); ++i) {
    const Example& example = data.examples[i];
    const int truth = FindLabel(head.labels(), example.labels.label).value_or(-1);
    std::vector<float> nearest;
    const Matrix vectors = head.Embed(example.features.family, nearest);
    const Tally tally = head.Judge(example.features.family, v1::VOTE_PLAIN).tally;
    for (int w = 0; w < vectors.rows(); ++w) {
      lines += LibsvmDataLine(truth, vectors.row(w));
      absl::StrAppend(&index, CsvText(data.clips[i].path), ",", w, ",", tally.ballots[w].choice,
                      ",", CsvText(head.labels()[tally.ballots[w].choice]), "\n");
    }
  }
  TIMBREL_RETURN_IF_ERROR(out.Write(lines));
  if (!flags.index.empty()) TIMBREL_RETURN_IF_ERROR(index_file.Write(index));
  return reader.Outcome();
}

}  // namespace

void AddExportCommand(Flags& program) {
  const auto flags = std::make_shared<ExportFlags>();
  Flags parent = program.Command(
      "export", "Write a model or features in libsvm's text formats",
      "  timbrel export model --model mine.tmbl --out svm.txt\n"
      "  timbrel export features clips/ --model mine.tmbl --out data.txt --index index.csv\n"
      "  svm-predict data.txt svm.txt answers.txt");
  const auto add = [&](const char* name, const char* summary, absl::Status (*run)(ExportFlags&)) {
    Flags command = parent.Command(name, summary);
    command.Add("--out", "FILE", &flags->out, "Write here in place of standard output");
    flags->service.AddModelFlagTo(command);
    flags->service.AddConnectionFlagsTo(command);
    command.OnRun([flags, run] { return Conclude(run(*flags)); });
    return command;
  };
  add("model", "The family head's SVM; its classes number the model's labels from 0", ExportModel);
  Flags features =
      add("features", "A line for each window of each clip, as that SVM sees it", ExportFeatures);
  features.Add("--index", "FILE", &flags->index,
               "Also write each line's clip and Timbrel's own vote, as CSV");
  flags->dataset.AddTo(features);
}

}  // namespace timbrel
