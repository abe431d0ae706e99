#include <unistd.h>

#include <memory>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"
#include "base/labels.h"
#include "base/status_macros.h"
#include "cli/console.h"
#include "client/commands/classify_together.h"
#include "client/commands/clip_batch.h"
#include "client/commands/commands.h"
#include "client/commands/expectation_flags.h"
#include "client/commands/service_flags.h"
#include "client/commands/shared_flags.h"
#include "client/commands/transposition_flag.h"
#include "client/input/file_walker.h"
#include "client/report/classification_format.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

struct ClassifyFlags {
  std::vector<std::string> paths;
  ServiceFlags service;
  std::string format = "table";
  int jobs = 1;
  double a4_hz = kStandardA4Hz;
  TranspositionFlag transposition;
  ExpectationFlags expected;
  std::string notes;
  std::string vote;
  bool windows = false;
  bool together = false;
  std::string shard = "0/1";
};

// Every Nth of the walk's files, from the Ith on.
class Shard {
 public:
  static absl::StatusOr<Shard> Create(const ClassifyFlags& flags) {
    Shard shard(flags.paths);
    const std::pair<std::string, std::string> parts =
        absl::StrSplit(flags.shard, absl::MaxSplits('/', 1));
    if (absl::SimpleAtoi(parts.first, &shard.index_) &&
        absl::SimpleAtoi(parts.second, &shard.count_) && shard.index_ < shard.count_)
      return shard;
    return UsageError("--shard takes I/N, with I from 0 to N - 1");
  }

  std::optional<FileWalker::Entry> Next() {
    while (std::optional<FileWalker::Entry> entry = walker_.Next()) {
      if (walked_++ % count_ == index_) return entry;
    }
    return std::nullopt;
  }

  size_t walked() const { return walked_; }

 private:
  explicit Shard(const std::vector<std::string>& paths) : walker_(paths) {}

  FileWalker walker_;
  size_t index_ = 0;
  size_t count_ = 1;
  size_t walked_ = 0;
};

absl::Status CheckKnown(absl::string_view what, std::span<const std::string> names,
                        const google::protobuf::RepeatedPtrField<std::string>& of_model) {
  const std::vector<std::string> known(of_model.begin(), of_model.end());
  for (const std::string& name : names) {
    if (FindLabel(known, name)) continue;
    return UsageError(absl::StrCat("the model has no ", what, " \"", name, "\"; it has ",
                                   known.empty() ? "none" : absl::StrJoin(known, ", ")));
  }
  return absl::OkStatus();
}

absl::Status AddClassifyOptions(const ClassifyFlags& flags, const v1::ModelInfo& model,
                                v1::ClassifyRequest& request) {
  request.set_a4_hz(flags.a4_hz);
  TIMBREL_RETURN_IF_ERROR(flags.transposition.Fill(request));
  request.set_include_windows(flags.windows);
  if (!flags.vote.empty())
    request.set_vote(flags.vote == "plain" ? v1::VOTE_PLAIN : v1::VOTE_DISTANCE_WEIGHTED);
  TIMBREL_RETURN_IF_ERROR(CheckKnown("label", flags.expected.families, model.labels()));
  TIMBREL_RETURN_IF_ERROR(
      CheckKnown("instrument", flags.expected.instruments, model.instruments()));
  flags.expected.Fill(request);
  if (!flags.notes.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(const auto range, ParseRange(flags.notes, ParseNote));
    request.set_lowest_note(range.first);
    request.set_highest_note(range.second);
  }
  return absl::OkStatus();
}

// Only a progress bar needs it, so elsewhere the folders are not walked twice.
size_t CountClipsForBar(Shard shard) {
  size_t count = 0;
  if (isatty(STDERR_FILENO) == 0) return count;
  while (shard.Next()) ++count;
  return count;
}

absl::Status RunClassify(ClassifyFlags& flags) {
  if (flags.together && (flags.windows || flags.shard != "0/1" || !flags.notes.empty()))
    return UsageError("--windows, --notes and --shard are for single clips, without --together");
  TIMBREL_ASSIGN_OR_RETURN(Shard shard, Shard::Create(flags));
  TIMBREL_ASSIGN_OR_RETURN(ClipBatch batch, ClipBatch::Open(flags.service, flags.jobs));
  TIMBREL_RETURN_IF_ERROR(AddClassifyOptions(flags, batch.model(), batch.options()));
  if (flags.together) {
    std::vector<FileWalker::Entry> clips;
    while (std::optional<FileWalker::Entry> entry = shard.Next())
      clips.push_back(*std::move(entry));
    if (clips.empty()) return NoAudioFiles(flags.paths);
    return ClassifyFolders(batch.api(), clips, batch.options(), batch.limits().max_bytes,
                           flags.format, flags.jobs);
  }
  std::string header = ClassificationHeader(flags.format);
  const size_t total = CountClipsForBar(shard);
  batch.Run(
      "classifying", total, [&] { return shard.Next(); }, ClipBatch::JustTheAnswer,
      [&](const FileWalker::Entry& entry, const absl::StatusOr<v1::ClassifyResponse>& result) {
        Print(std::exchange(header, "") + FormatClassification(flags.format, entry.path, result));
        SayProblems(entry.path, result);
      });
  return shard.walked() == 0 ? NoAudioFiles(flags.paths) : batch.Outcome();
}

}  // namespace

void AddClassifyCommand(Flags& program) {
  const auto flags = std::make_shared<ClassifyFlags>();
  Flags command = program.Command(
      "classify", "Say the note, the instrument and its family for each clip",
      "  timbrel classify note.wav\n"
      "  timbrel classify samples/ --format csv > tags.csv\n"
      "  timbrel classify library/ --together\n"
      "  timbrel classify take.flac --families brass,reed --notes C3-C6 --a4 442\n"
      "  timbrel classify lesson.m4a --instruments violin,viola,cello\n"
      "  cat note.mp3 | timbrel classify - --server 127.0.0.1:50051 --format jsonl");
  command
      .Add("PATH", "", &flags->paths, "Files, folders (searched in depth), or - for standard input")
      .Required();
  command.Add("--format", "FORMAT", &flags->format, "The output").OneOf({"table", "jsonl", "csv"});
  flags->service.AddModelFlagTo(command);
  AddReferencePitchFlag(command, flags->a4_hz);
  flags->transposition.AddTo(command);
  flags->expected.AddTo(command);
  command.Add("--notes", "RANGE", &flags->notes,
              "Answer with a note in this range only, such as E2-E6");
  command.Add("--vote", "VOTE", &flags->vote, "In place of the model's own vote")
      .OneOf({"weighted", "plain"});
  command.Add("--windows", "", &flags->windows, "Also show each window's vote");
  command.Add("--together", "", &flags->together,
              "Give one instrument for all clips of each folder, which is surer");
  command.Add("--shard", "I/N", &flags->shard,
              "Take every Nth file, from the Ith on, counting from 0");
  AddJobsFlag(command, flags->jobs);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunClassify(*flags)); });
}

}  // namespace timbrel
