#include <filesystem>

#include "absl/strings/str_format.h"
#include "absl/strings/str_replace.h"
#include "client/commands/commands.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/library/drum_keys.h"
#include "client/library/sfz_text.h"
#include "client/library/slicing.h"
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

// Checks all of the files first, so that a refusal leaves no part of the slices behind.
absl::Status CheckNoneIsReplaced(const std::string& folder,
                                 const std::vector<std::pair<std::string, std::string>>& files) {
  for (const auto& [name, bytes] : files) {
    const std::filesystem::path path = std::filesystem::path(folder) / name;
    if (std::error_code error; std::filesystem::exists(path, error) &&
                               ReadFile(path, std::ssize(bytes)).value_or("") != bytes)
      return absl::AlreadyExistsError(path.string() + " exists and differs; choose another --out");
  }
  return absl::OkStatus();
}

absl::Status RunSlice(SliceFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const std::unique_ptr<Api> api, flags.service.Open());
  v1::TranscribeRequest whole;
  whole.set_model(flags.service.model);
  TIMBREL_ASSIGN_OR_RETURN(*whole.mutable_audio(), flags.service.ReadUpload(flags.path));
  TIMBREL_ASSIGN_OR_RETURN(const v1::TranscribeResponse phrase,
                           AboutFile(flags.path, api->Transcribe(whole), false));
  TIMBREL_ASSIGN_OR_RETURN(const Recording recording,
                           DecodeRecording(whole.audio(), flags.service.embedded.limits));
  for (const std::string& warning : recording.mono.warnings) Warn(flags.path + ": " + warning);
  const std::vector<Slice> slices = FindSlices(recording.mono, phrase);
  if (slices.empty())
    return absl::InvalidArgumentError(flags.path + ": it is silent; nothing was written");

  const int digits = std::max(2, static_cast<int>(std::to_string(slices.size()).size()));
  std::vector<std::pair<std::string, std::string>> files;
  TextTable table = {{"START", "END", "FILE"}};
  v1::ClassifyRequest request;
  request.set_model(flags.service.model);
  request.set_a4_hz(flags.a4_hz);
  for (const Slice& slice : slices) {
    TIMBREL_ASSIGN_OR_RETURN(*request.mutable_audio(),
                             EncodeRecording(CutSlice(recording, slice), recording.format));
    TIMBREL_ASSIGN_OR_RETURN(const v1::ClassifyResponse answer,
                             AboutFile(flags.path, api->Classify(request), false));
    const std::string name = absl::StrFormat("%0*d_%s%s", digits, files.size() + 1,
                                             NameOfSlice(answer), recording.format.Extension());
    files.emplace_back(name, request.audio());
    table.push_back(
        {absl::StrFormat("%.3f", slice.start_s), absl::StrFormat("%.3f", slice.end_s), name});
  }
  TIMBREL_RETURN_IF_ERROR(CheckNoneIsReplaced(flags.out, files));
  TIMBREL_RETURN_IF_ERROR(MakeFolder(flags.out));
  for (const auto& [name, bytes] : files)
    TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(std::filesystem::path(flags.out) / name, bytes));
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
