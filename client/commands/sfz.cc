#include <functional>
#include <map>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "client/commands/clip_batch.h"
#include "client/commands/commands.h"
#include "client/commands/shared_flags.h"
#include "client/library/sample_copies.h"
#include "client/library/sfz_text.h"
#include "client/report/text_table.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

struct SfzFlags {
  std::string folder;
  std::string out;
  double a4_hz = kStandardA4Hz;
  int jobs = 1;
  ServiceFlags service;
};

std::string ShowZones(std::span<const Zone> zones) {
  TextTable table = {{"KEYS", "ROOT", "VELOCITIES", "FILE"}};
  for (const Zone& zone : zones) {
    for (const Take* take : zone.takes) {
      table.push_back(
          {zone.root_key ? absl::StrCat(NoteName(zone.low_key), "-", NoteName(zone.high_key))
                         : NoteName(zone.low_key),
           take->root ? absl::StrFormat("%s %+d", NoteName(take->root->midi),
                                        std::lround(take->root->cents))
                      : "drum",
           absl::StrCat(zone.low_velocity, "-", zone.high_velocity, zone.release ? " release" : ""),
           absl::StrCat(take->path, take->right_path.empty() ? "" : " + ", take->right_path)});
    }
  }
  return TableAsText(table);
}

absl::Status RunSfz(SfzFlags& flags) {
  if (!absl::EndsWithIgnoreCase(flags.out, ".sfz")) return UsageError("--out must end in .sfz");
  TIMBREL_RETURN_IF_ERROR(RequireFolder(flags.folder));
  TIMBREL_ASSIGN_OR_RETURN(std::vector<FileWalker::Entry> clips, ListClips({flags.folder}));
  TIMBREL_RETURN_IF_ERROR(MakeFolder(std::filesystem::absolute(flags.out).parent_path()));
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, OutputFile::Open(flags.out));
  TIMBREL_ASSIGN_OR_RETURN(ClipBatch batch, ClipBatch::Open(flags.service, flags.jobs));
  DropSampleCopies(clips, batch.limits());
  batch.options().set_a4_hz(flags.a4_hz);
  batch.options().set_include_timbre(true);
  const auto leave_out = [](absl::string_view path, absl::string_view why) {
    Say(absl::StrCat("left out ", path, ": ", why));
  };
  std::vector<Take> takes;
  const auto read_take = [&](const FileWalker::Entry& entry, const std::string& bytes,
                             v1::ClassifyResponse answer) -> absl::StatusOr<Take> {
    TIMBREL_RETURN_IF_ERROR(RequireTimbre(answer));
    return ReadTake(entry.path, entry.own_part, bytes, std::move(answer), batch.limits());
  };
  batch.Run("listening", clips, read_take,
            [&](const FileWalker::Entry& entry, const absl::StatusOr<Take>& take) {
              take.ok() ? takes.push_back(*take) : leave_out(entry.path, take.status().message());
            });
  TIMBREL_RETURN_IF_ERROR(batch.server_gone());

  const PlacedTakes placed = PlaceTakes(std::move(takes));
  const Keymap map = MakeKeymap(placed.takes);
  for (const auto& [path, remark] : placed.not_heard) Say(absl::StrCat(path, ": ", remark));
  for (const auto& [path, why] : placed.left_out) leave_out(path, why);
  for (const auto& [path, why] : map.left_out) leave_out(path, why);
  if (map.zones.empty())
    return absl::InvalidArgumentError("no take can be used; nothing was written");
  std::map<std::string, std::string> samples;
  for (const Zone& zone : map.zones) {
    for (const Take* take : zone.takes) {
      for (const std::string& path : {take->path, take->right_path}) {
        if (path.empty()) continue;
        TIMBREL_ASSIGN_OR_RETURN(
            samples[path],
            PlaceSample(flags.out, path, take->answer.audio().channels(), batch.limits()));
      }
    }
  }
  const std::string text =
      SfzText(map.zones, [&](const std::string& path) { return samples.at(path); });
  TIMBREL_RETURN_IF_ERROR(KeepIfEdited(flags.out, std::not_fn(IsUneditedSfz)));
  TIMBREL_RETURN_IF_ERROR(out.Write(text));
  Print(ShowZones(map.zones));
  Say(absl::StrFormat("Wrote %s with %d of %d takes.", flags.out, samples.size(), clips.size()));
  return batch.Outcome();
}

}  // namespace

void AddSfzCommand(Flags& program) {
  const auto flags = std::make_shared<SfzFlags>();
  Flags command = program.Command("sfz", "Make a playable SFZ instrument from a folder of takes",
                                  "  timbrel sfz takes/ --out cello.sfz");
  command
      .Add("FOLDER", "", &flags->folder, "The takes of one instrument or kit, whatever their names")
      .Required();
  command
      .Add("--out", "FILE", &flags->out, "The instrument, which refers to the takes where they lie")
      .Required();
  flags->service.AddModelFlagTo(command);
  AddReferencePitchFlag(command, flags->a4_hz);
  AddJobsFlag(command, flags->jobs);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunSfz(*flags)); });
}

}  // namespace timbrel
