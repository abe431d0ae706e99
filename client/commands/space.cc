#include <memory>

#include "base/status_macros.h"
#include "cli/console.h"
#include "client/commands/commands.h"
#include "client/commands/shared_flags.h"
#include "client/commands/training_flags.h"
#include "client/report/space_report.h"

namespace timbrel {
namespace {

struct SpaceFlags {
  DatasetFlags dataset;
  OutputFlags output;
  int coefficients = 7;
};

absl::Status RunSpace(const SpaceFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, flags.output.Open());
  DatasetOptions options = flags.dataset.options;
  options.labels_optional = true;
  TIMBREL_ASSIGN_OR_RETURN(const Dataset clips, ReadDataset(flags.dataset.path, options));
  ProgressBar bar(false);
  ClipReader reader(flags.dataset.reading, bar.AsProgress());
  std::vector<SteadyTimbre> timbres(clips.size());
  TIMBREL_RETURN_IF_ERROR(reader.ForEachClip(clips, [&](size_t i, std::span<const float> samples) {
    TIMBREL_ASSIGN_OR_RETURN(timbres[i], MeasureSteadyTimbre(samples, flags.coefficients));
    return absl::OkStatus();
  }));
  Dataset measured;
  for (size_t i = 0; i < clips.size(); ++i) {
    if (!timbres[i].coefficients.empty()) measured.push_back(clips[i]);
  }
  std::erase_if(timbres, [](const SteadyTimbre& timbre) { return timbre.coefficients.empty(); });
  TIMBREL_ASSIGN_OR_RETURN(const TimbreSpace space, BuildTimbreSpace(timbres));
  TIMBREL_RETURN_IF_ERROR(out.Write(FormatSpace(space, measured, flags.output.Format())));
  return reader.Outcome();
}

}  // namespace

void AddSpaceCommand(Flags& program) {
  const auto flags = std::make_shared<SpaceFlags>();
  Flags command = program.Command("space", "Map a data set's sounds in a timbre space",
                                  "  timbrel space manifest.csv --label instrument\n"
                                  "  timbrel space samples/ --out map.svg");
  flags->output.AddTo(command, {"table", "csv", "json", "npy", "svg"});
  command.Add("--coefficients", "N", &flags->coefficients, "How many MFCC, after c0").Within(3, 26);
  flags->dataset.AddTo(command);
  command.OnRun([flags] { return Conclude(RunSpace(*flags)); });
}

}  // namespace timbrel
