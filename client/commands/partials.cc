#include <memory>

#include "api/json.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "client/commands/commands.h"
#include "client/commands/feature_flags.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/report/feature_pictures.h"
#include "client/report/numbers.h"

namespace timbrel {
namespace {

struct PartialsFlags {
  std::string path;
  std::string picture;
  std::string resynthesis;
  std::string residual;
  FeatureOptionFlags options;
  OutputFlags output;
  ServiceFlags service;
};

absl::StatusOr<std::string> FormatPartials(v1::TrackPartialsResponse response,
                                           const std::string& format) {
  response.clear_resynthesis();
  response.clear_residual();
  if (format == "json") return MessageToJsonLine(response);
  Matrix points;
  for (int p = 0; p < response.partials_size(); ++p) {
    const v1::Partial& partial = response.partials(p);
    for (int n = 0; n < partial.times_s_size(); ++n) {
      points.AppendRow(std::array{static_cast<float>(p), static_cast<float>(partial.times_s(n)),
                                  partial.frequencies_hz(n), partial.amplitudes(n),
                                  partial.phases(n)});
    }
  }
  if (format == "npy") return NpyBytes(points.values(), absl::StrCat(points.rows(), ", 5"));
  std::string csv = "track,time_s,frequency_hz,amplitude,phase\n";
  for (int r = 0; r < points.rows(); ++r) csv += JoinNumbers(points.row(r)) + "\n";
  return csv;
}

absl::Status RunPartials(PartialsFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, flags.output.Open());
  constexpr auto kAudio = OutputFile::Holds::kAudio;
  TIMBREL_ASSIGN_OR_RETURN(const auto resynthesis, OutputFile::Open(flags.resynthesis, kAudio));
  TIMBREL_ASSIGN_OR_RETURN(const auto residual, OutputFile::Open(flags.residual, kAudio));
  TIMBREL_ASSIGN_OR_RETURN(const auto picture, OutputFile::Open(flags.picture));
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  v1::TrackPartialsRequest request;
  *request.mutable_options() = flags.options.ToMessage();
  request.set_include_audio(true);
  TIMBREL_ASSIGN_OR_RETURN(*request.mutable_audio(), flags.service.ReadUpload(flags.path));
  TIMBREL_ASSIGN_OR_RETURN(const v1::TrackPartialsResponse response,
                           AboutFile(flags.path, api->TrackPartials(request)));
  if (!flags.resynthesis.empty())
    TIMBREL_RETURN_IF_ERROR(resynthesis.Write(response.resynthesis()));
  if (!flags.residual.empty()) TIMBREL_RETURN_IF_ERROR(residual.Write(response.residual()));
  if (!flags.picture.empty())
    TIMBREL_RETURN_IF_ERROR(picture.Write(DrawPartials(flags.path, response)));
  const std::string format = flags.output.Format();
  TIMBREL_ASSIGN_OR_RETURN(const std::string text, format == "svg"
                                                       ? DrawPartials(flags.path, response)
                                                       : FormatPartials(response, format));
  TIMBREL_RETURN_IF_ERROR(out.Write(text));
  Say(absl::StrFormat(
      "%d partials; the residual is at %.1f dB; %.1f%% of a fixed transform's operations",
      response.partials_size(), response.residual_db(),
      100 * static_cast<double>(response.operations()) /
          static_cast<double>(response.fixed_operations())));
  return absl::OkStatus();
}

}  // namespace

void AddPartialsCommand(Flags& program) {
  const auto flags = std::make_shared<PartialsFlags>();
  Flags command =
      program.Command("partials", "Track a clip's partials, and resynthesize it from them",
                      "  timbrel partials flute.wav --out tracks.csv --picture tracks.svg \\\n"
                      "    --resynthesis again.wav --residual rest.wav");
  command.Add("FILE", "", &flags->path, "An audio file, or - for standard input").Required();
  flags->output.AddTo(command, {"csv", "json", "npy", "svg"});
  command.Add("--picture", "FILE", &flags->picture, "Also draw the tracks as SVG");
  command.Add("--resynthesis", "FILE", &flags->resynthesis,
              "Also write the sum of the partials as WAV");
  command.Add("--residual", "FILE", &flags->residual, "Also write what they leave as WAV");
  flags->options.AddTransformFlagsTo(command);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunPartials(*flags)); });
}

}  // namespace timbrel
