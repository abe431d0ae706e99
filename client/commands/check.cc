#include <filesystem>
#include <memory>

#include "base/status_macros.h"
#include "base/text.h"
#include "client/commands/commands.h"
#include "client/commands/expectation_flags.h"
#include "client/commands/service_flags.h"
#include "client/commands/tracking_flags.h"
#include "client/report/check_format.h"
#include "models/checking/score.h"

namespace timbrel {
namespace {

struct CheckFlags {
  std::string path;
  std::string score;
  ServiceFlags service;
  OutputFlags output;
  TrackingFlags tracking;
  ExpectationFlags expected;
  bool any_octave = false;
};

// No note's name has a dot or a slash, so a score with one names a file, even if there is none.
absl::Status FillScore(const std::string& score, v1::CheckRequest& request) {
  std::error_code error;
  if (score.find_first_of("./") == std::string::npos &&
      !std::filesystem::is_regular_file(score, error)) {
    request.set_score(ToUtf8(score));
    const absl::Status parsed = ParseScore(request.score()).status();
    return parsed.ok() ? parsed : UsageError(parsed.message());
  }
  absl::StatusOr<std::string> bytes = ReadFile(score, MusicScore::kMostBytes);
  if (!bytes.ok()) return About(score, bytes.status());
  request.set_score_file(*std::move(bytes));
  const absl::Status parsed = ParseScore(request.score_file()).status();
  return parsed.ok() ? parsed : About(score, parsed);
}

absl::Status RunCheck(CheckFlags& flags) {
  v1::CheckRequest request;
  TIMBREL_RETURN_IF_ERROR(FillScore(flags.score, request));
  TIMBREL_RETURN_IF_ERROR(flags.tracking.FillAllButRange(request));
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, flags.output.Open());
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  request.set_model(flags.service.model);
  request.set_any_octave(flags.any_octave);
  flags.expected.Fill(request);
  TIMBREL_ASSIGN_OR_RETURN(*request.mutable_audio(), flags.service.ReadUpload(flags.path));
  TIMBREL_ASSIGN_OR_RETURN(const v1::CheckResponse checked,
                           AboutFile(flags.path, api->Check(request)));
  TIMBREL_ASSIGN_OR_RETURN(const std::string text, FormatCheck(checked, flags.output.Format()));
  return out.Write(text);
}

}  // namespace

void AddCheckCommand(Flags& program) {
  const auto flags = std::make_shared<CheckFlags>();
  Flags command = program.Command(
      "check", "Compare a take with its score, note by note",
      "  timbrel check scale.wav --score \"C4 D4 E4 F4 G4\"\n"
      "  timbrel check take.m4a --score minuet.mid --format jsonl\n"
      "  timbrel check take.m4a --score part.mid --transpose clarinet --instruments clarinet\n"
      "  timbrel check song.m4a --score song.mid --any-octave");
  command.Add("TAKE", "", &flags->path, "An audio file, or - for standard input").Required();
  command
      .Add("--score", "SCORE", &flags->score,
           "A MIDI file, or note names or a file of them; a chord is [C4 E4 G4]")
      .Required();
  command.Add("--any-octave", "", &flags->any_octave,
              "A note is right in any octave, as for singers");
  flags->output.AddTo(command, {"table", "jsonl", "csv", "json"});
  flags->service.AddModelFlagTo(command);
  flags->tracking.AddAllButRangeTo(command);
  flags->expected.AddTo(command);
  AddJobsFlag(command, flags->service.embedded.transcription_threads);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunCheck(*flags)); });
}

}  // namespace timbrel
