#include <filesystem>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "audio/codecs/decode.h"
#include "base/staged_file.h"
#include "client/commands/commands.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/library/drum_keys.h"
#include "client/library/sfz_text.h"
#include "client/library/slice_files.h"
#include "client/report/text_table.h"
#include "features/pitch/notes.h"
#include "models/answers/content.h"

namespace timbrel {
namespace {

struct SliceFlags {
  std::string path;
  std::string out;
  double a4_hz = kStandardA4Hz;
  ServiceFlags service;
};

// `sfz` heeds a drum's name, so a doubtful one is only called a hit.
std::string NameOfSlice(const v1::ClassifyResponse& answer) {
  const auto plain = [](const std::string& text) {
    return absl::StrReplaceAll(PlainSfzName(absl::StrReplaceAll(text, {{"#", "-sharp"}})),
                               {{"-sharp", "#"}});
  };
  if (answer.content() == kContentChord && answer.has_chord())
    return plain(answer.chord().name()) + "_chord";
  if (IsKitPiece(answer) && !answer.instrument().uncertain())
    return plain(answer.instrument().label());
  if (answer.has_note() && !IsKitPiece(answer)) return plain(answer.note().name());
  return answer.content().empty() ? "sound" : plain(answer.content());
}

absl::StatusOr<StagedFile> StageSlice(const std::filesystem::path& path, const std::string& bytes) {
  if (std::error_code error; std::filesystem::exists(path, error) &&
                             ReadFile(path, std::ssize(bytes)).value_or("") != bytes)
    return absl::AlreadyExistsError(path.string() + " exists and differs; choose another --out");
  absl::StatusOr<StagedFile> staged = StagedFile::Write(path, bytes, {});
  TIMBREL_RETURN_IF_ERROR(About(path.string(), staged.status()));
  return staged;
}

absl::Status RunSlice(SliceFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  v1::TranscribeRequest whole;
  whole.set_model(flags.service.model);
  TIMBREL_ASSIGN_OR_RETURN(*whole.mutable_audio(), flags.service.ReadUpload(flags.path));
  TIMBREL_ASSIGN_OR_RETURN(const v1::TranscribeResponse phrase,
                           AboutFile(flags.path, api->Transcribe(whole), false));
  const AudioLimits& limits = flags.service.embedded.limits;
  TIMBREL_ASSIGN_OR_RETURN(const Audio mono, DecodeAudio(whole.audio(), limits));
  for (const std::string& warning : mono.warnings) Warn(flags.path + ": " + warning);
  const std::vector<Slice> slices = FindSlices(mono, phrase);
  if (slices.empty())
    return absl::InvalidArgumentError(flags.path + ": it is silent; nothing was written");

  const int digits = std::max(2, static_cast<int>(std::to_string(slices.size()).size()));
  TIMBREL_ASSIGN_OR_RETURN(const RecordingFormat format, FormatOfCopy(whole.audio(), mono));
  TIMBREL_RETURN_IF_ERROR(MakeFolder(flags.out));
  // None gets its name until all are made, so that a refusal leaves no part of the slices behind.
  std::vector<StagedFile> files;
  TextTable table = {{"START", "END", "FILE"}};
  v1::ClassifyRequest request;
  request.set_model(flags.service.model);
  request.set_a4_hz(flags.a4_hz);
  const auto name_and_stage = [&](const Slice& slice, std::string bytes) {
    request.set_audio(std::move(bytes));
    TIMBREL_ASSIGN_OR_RETURN(const v1::ClassifyResponse answer,
                             AboutFile(flags.path, api->Classify(request), false));
    const std::string name = absl::StrFormat("%0*d_%s%s", digits, files.size() + 1,
                                             NameOfSlice(answer), format.Extension());
    TIMBREL_ASSIGN_OR_RETURN(StagedFile file,
                             StageSlice(std::filesystem::path(flags.out) / name, request.audio()));
    request.clear_audio();
    files.push_back(std::move(file));
    table.push_back(
        {absl::StrFormat("%.3f", slice.start_s), absl::StrFormat("%.3f", slice.end_s), name});
    return absl::OkStatus();
  };
  TIMBREL_RETURN_IF_ERROR(CutSlices(whole.audio(), limits, format, slices, name_and_stage));
  for (const StagedFile& file : files)
    TIMBREL_RETURN_IF_ERROR(About(flags.out, file.Commit(IfExists::kReplace)));
  Print(TableAsText(table));
  Say(absl::StrFormat("Wrote %d files to %s.", files.size(), flags.out));
  return absl::OkStatus();
}

}  // namespace

void AddSliceCommand(Flags& program) {
  const auto flags = std::make_shared<SliceFlags>();
  Flags command = program.Command("slice", "Cut a long take into one file for each note or hit",
                                  "  timbrel slice session.wav --out takes/\n"
                                  "  timbrel sfz takes/ --out cello.sfz");
  command.Add("FILE", "", &flags->path, "An audio file, or - for standard input").Required();
  command.Add("--out", "DIR", &flags->out, "The folder for the files").Required();
  flags->service.AddModelFlagTo(command);
  AddReferencePitchFlag(command, flags->a4_hz);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunSlice(*flags)); });
}

}  // namespace timbrel
