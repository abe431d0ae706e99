#include <map>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "api/json_value.h"
#include "base/staged_file.h"
#include "base/text.h"
#include "client/commands/clip_batch.h"
#include "client/commands/commands.h"
#include "client/commands/shared_flags.h"
#include "client/commands/tag_check.h"
#include "client/library/tagging.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

struct TagFlags {
  std::vector<std::string> paths;
  std::string out;
  bool in_place = false;
  bool dry_run = false;
  bool check = false;
  bool overwrite = false;
  bool replace_copies = false;
  std::string format = "table";
  double a4_hz = kStandardA4Hz;
  int jobs = 1;
  ServiceFlags service;
};

absl::Status CheckTagFlags(const TagFlags& flags) {
  const int modes = (flags.out.empty() ? 0 : 1) + (flags.in_place ? 1 : 0) + (flags.check ? 1 : 0);
  if (modes > 1) return UsageError("give only one of --out, --in-place and --check");
  if (modes == 0 && !flags.dry_run)
    return UsageError("give --out DIR for copies, or --in-place, --dry-run or --check");
  for (const std::string& path : flags.paths) {
    if (path == "-") return UsageError("standard input cannot be tagged; name a file");
    if (std::error_code error; std::filesystem::equivalent(path, flags.out, error))
      return UsageError("--out is the folder itself; give --in-place to change its files");
  }
  return absl::OkStatus();
}

// A folder's tree is mirrored in --out; among several paths, under the folder's name.
std::filesystem::path CopyOf(const TagFlags& flags, const FileWalker::Entry& clip) {
  std::filesystem::path copy = flags.out;
  const std::string& named = flags.paths[clip.argument];
  if (std::error_code error; flags.paths.size() > 1 && named != clip.path)
    copy /= std::filesystem::canonical(named, error).filename();
  return copy / clip.path.substr(clip.own_part);
}

// A copy must take the place neither of another copy nor of an original.
void RefuseCollisions(const TagFlags& flags, std::vector<FileWalker::Entry>& clips) {
  std::error_code error;
  std::map<std::filesystem::path, std::string> taken;
  for (const FileWalker::Entry& clip : clips)
    taken.emplace(std::filesystem::weakly_canonical(clip.path, error), clip.path);
  for (FileWalker::Entry& clip : clips) {
    const std::filesystem::path copy = CopyOf(flags, clip);
    const auto [holder, is_new] =
        taken.emplace(std::filesystem::weakly_canonical(copy, error), "the copy of " + clip.path);
    if (!is_new)
      clip.status.Update(absl::AlreadyExistsError(
          absl::StrCat("its copy would replace ", holder->second, "; choose another --out")));
  }
}

absl::Status WriteCopy(const TagFlags& flags, const std::filesystem::path& copy,
                       const std::string& bytes) {
  TIMBREL_RETURN_IF_ERROR(MakeFolder(copy.parent_path()));
  absl::Status written =
      WriteFileAtomically(copy, bytes, flags.replace_copies ? IfExists::kReplace : IfExists::kFail);
  if (!absl::IsAlreadyExists(written)) return written;
  if (ReadFile(copy, std::ssize(bytes)).value_or("") == bytes) return absl::OkStatus();
  return absl::AlreadyExistsError(
      absl::StrCat(copy.string(), " exists and differs; give --replace-copies, or another --out"));
}

absl::StatusOr<TaggedSample> TagClip(const TagFlags& flags, const FileWalker::Entry& clip,
                                     const std::string& bytes, const v1::ClassifyResponse& answer) {
  TIMBREL_ASSIGN_OR_RETURN(TaggedSample tagged, TagSample(bytes, answer, flags.overwrite));
  const std::optional<std::string> changed = std::exchange(tagged.bytes, std::nullopt);
  if (flags.dry_run) return tagged;
  if (!flags.in_place) {
    TIMBREL_RETURN_IF_ERROR(WriteCopy(flags, CopyOf(flags, clip), changed ? *changed : bytes));
  } else if (changed) {
    TIMBREL_RETURN_IF_ERROR(ReplaceUnchangedFile(clip.path, bytes, *changed));
  }
  return tagged;
}

std::string FormatTagging(const std::string& format, const std::string& path,
                          const absl::StatusOr<TaggedSample>& result) {
  const TaggedSample tagged = result.value_or(TaggedSample());
  if (format == "jsonl") {
    Json row = {{"path", ToUtf8(path)}};
    const auto texts = [](const auto& list) { return Json::parse(JsonList(list)); };
    row.update(result.ok()
                   ? Json{{"changes", texts(tagged.changes)}, {"left_out", texts(tagged.left_out)}}
                   : ErrorAsJson(result.status()));
    return JsonLine(row);
  }
  const std::string changes = absl::StrJoin(tagged.changes, ", ");
  const std::string left_out = absl::StrJoin(tagged.left_out, "; ");
  if (format == "csv")
    return absl::StrFormat("%s,%s,%s,%s\n", CsvText(path), CsvText(changes), CsvText(left_out),
                           CsvText(result.status().message()));
  if (!result.ok()) return "";
  return TerminalText(
             absl::StrCat(path, ": ", changes.empty() ? "no change" : changes,
                          left_out.empty() ? "" : absl::StrCat(" [left out: ", left_out, "]"))) +
         "\n";
}

absl::Status RunTag(TagFlags& flags) {
  TIMBREL_RETURN_IF_ERROR(CheckTagFlags(flags));
  TIMBREL_ASSIGN_OR_RETURN(std::vector<FileWalker::Entry> clips, ListClips(flags.paths));
  TIMBREL_ASSIGN_OR_RETURN(ClipBatch batch, ClipBatch::Open(flags.service, flags.jobs));
  batch.options().set_a4_hz(flags.a4_hz);
  if (flags.check) return CheckNotes(batch, clips, flags.format);
  if (!flags.out.empty()) {
    DropClipsWithin(flags.out, clips);
    RefuseCollisions(flags, clips);
  }
  if (flags.format == "csv") Print("path,changes,left_out,error\n");
  size_t changed = 0;
  batch.Run(
      "tagging", clips,
      [&](const FileWalker::Entry& clip, const std::string& bytes,
          const v1::ClassifyResponse& answer) { return TagClip(flags, clip, bytes, answer); },
      [&](const FileWalker::Entry& clip, const absl::StatusOr<TaggedSample>& result) {
        Print(FormatTagging(flags.format, clip.path, result));
        SayFailure(clip.path, result.status());
        if (result.ok() && !result->changes.empty()) ++changed;
      });
  Say(absl::StrFormat("%s %d of %d files.", flags.dry_run ? "Would tag" : "Tagged", changed,
                      clips.size()));
  return batch.Outcome();
}

}  // namespace

void AddTagCommand(Flags& program) {
  const auto flags = std::make_shared<TagFlags>();
  Flags command = program.Command(
      "tag", "Write the root note or the tempo and key, and the instrument, into the files",
      "  timbrel tag samples/ --dry-run\n"
      "  timbrel tag samples/ --out tagged/\n"
      "  timbrel tag samples/ --in-place --overwrite\n"
      "  timbrel tag samples/ --check");
  command.Add("PATH", "", &flags->paths, "Files, or folders (searched in depth)").Required();
  command.Add("--out", "DIR", &flags->out, "Write a copy of every file here");
  command.Add("--in-place", "", &flags->in_place, "Replace each file, atomically");
  command.Add("--dry-run", "", &flags->dry_run, "Only list the changes");
  command.Add("--check", "", &flags->check,
              "Only list the files whose name or root note disagrees with what is heard");
  command.Add("--overwrite", "", &flags->overwrite,
              "Replace a root note, a tempo, a key or a label that a file has");
  command.Add("--replace-copies", "", &flags->replace_copies, "Replace files that are in --out");
  command.Add("--format", "FORMAT", &flags->format, "The output").OneOf({"table", "jsonl", "csv"});
  flags->service.AddModelFlagTo(command);
  AddReferencePitchFlag(command, flags->a4_hz);
  AddJobsFlag(command, flags->jobs);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunTag(*flags)); });
}

}  // namespace timbrel
