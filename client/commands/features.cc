#include <memory>

#include "base/status_macros.h"
#include "base/text.h"
#include "cli/console.h"
#include "client/commands/commands.h"
#include "client/commands/feature_flags.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/report/feature_pictures.h"
#include "client/report/numbers.h"
#include "server/feature_kinds.h"

namespace timbrel {
namespace {

struct FeaturesFlags {
  std::string path;
  std::string kind;
  FeatureOptionFlags options;
  OutputFlags output;
  ServiceFlags service;
};

std::string FormatFeatures(const v1::ExtractFeaturesResponse& features, const std::string& format) {
  const Matrix values(features.columns_size(),
                      {features.values().begin(), features.values().end()});
  if (format == "npy")
    return NpyBytes(values.values(), absl::StrCat(values.rows(), ", ", values.cols()));
  const std::vector<std::string> columns(features.columns().begin(), features.columns().end());
  if (format == "json") {
    // Written as text: as a tree, its millions of values would take 16 bytes more each.
    return absl::StrCat("{\"columns\":", JsonList(columns),
                        ",\"times_s\":", JsonNumbers(features.times_s()),
                        ",\"values\":", JsonMatrix(values), "}\n");
  }
  std::string csv = "time_s";
  for (const std::string& column : columns) csv += "," + CsvText(column);
  for (int n = 0; n < values.rows(); ++n)
    absl::StrAppend(&csv, "\n", NumberText(features.times_s(n)), ",", JoinNumbers(values.row(n)));
  return csv + "\n";
}

absl::Status RunFeatures(FeaturesFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, flags.output.Open());
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  v1::ExtractFeaturesRequest request;
  *request.mutable_options() = flags.options.ToMessage();
  TIMBREL_ASSIGN_OR_RETURN(*request.mutable_audio(), flags.service.ReadUpload(flags.path));
  const bool picture = flags.output.Format() == "svg";
  // The picture of any part of the deconvolution shows all of it.
  const std::vector<std::string> kinds =
      picture && flags.kind.starts_with("cqt-")
          ? std::vector<std::string>{"cqt", "cqt-envelope", "cqt-pitch", "cqt-sec"}
          : std::vector{flags.kind};
  std::vector<NamedFeatures> results;
  for (const std::string& kind : kinds) {
    request.set_kind(kind);
    TIMBREL_ASSIGN_OR_RETURN(v1::ExtractFeaturesResponse features,
                             AboutFile(flags.path, api->ExtractFeatures(request), results.empty()));
    results.push_back({kind, std::move(features)});
  }
  return out.Write(picture ? DrawFeatures(flags.path, results)
                           : FormatFeatures(results[0].features, flags.output.Format()));
}

}  // namespace

void AddFeaturesCommand(Flags& program) {
  const auto flags = std::make_shared<FeaturesFlags>();
  Flags command =
      program.Command("features", "Compute a transform or a feature for every frame of a clip",
                      "  timbrel features note.wav --kind cqt-sec\n"
                      "  timbrel features note.wav --kind cqt-envelope --out deconvolution.svg\n"
                      "  timbrel features note.wav --kind mfcc --style htk --out mfcc.npy");
  command.Add("FILE", "", &flags->path, "An audio file, or - for standard input").Required();
  command.Add("--kind", "KIND", &flags->kind, "What to compute")
      .Required()
      .OneOf(FeatureKindNames());
  flags->output.AddTo(command, {"csv", "json", "npy", "svg"});
  flags->options.AddTransformFlagsTo(command);
  flags->options.AddOtherFlagsTo(command);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunFeatures(*flags)); });
}

}  // namespace timbrel
