#include <future>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "api/json_value.h"
#include "audio/codecs/container.h"
#include "base/checksum.h"
#include "base/text.h"
#include "client/commands/clip_batch.h"
#include "client/commands/commands.h"
#include "client/commands/shared_flags.h"
#include "client/library/indexed_folder.h"
#include "client/report/text_table.h"
#include "models/answers/answers.h"

namespace timbrel {
namespace {

constexpr int64_t kLargestIndexBytes = int64_t{1} << 34;

struct SimilarFlags {
  std::string file;
  std::string folder;
  std::string index;
  int top = 10;
  std::string format = "table";
  int jobs = 1;
  ServiceFlags service;
};

// What a query needs besides the folder's listing.
struct Search {
  ClipBatch batch;
  std::string query;  // As a record.
  absl::StatusOr<std::filesystem::path> index_file;
  std::unique_ptr<std::string> index_bytes;
  IndexContents index;
};

// A file that was named by mistake must not be lost.
absl::Status SetAside(const std::filesystem::path& file, absl::string_view bytes) {
  if (RecogniseFile(bytes).ok() || file.extension() == ".tmbl")
    return UsageError(absl::StrCat(file.string(), " is no index; give --index a file of its own"));
  const std::string copy = absl::StrCat(file.string(), ".", absl::Hex(Checksum(bytes)), ".bak");
  TIMBREL_RETURN_IF_ERROR(WriteFileAtomically(copy, bytes));
  Warn(absl::StrCat(file.string(), " was damaged or no index, and is kept as ", copy));
  return absl::OkStatus();
}

absl::StatusOr<Search> PrepareSearch(SimilarFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(ClipBatch batch, ClipBatch::Open(flags.service, flags.jobs));
  const v1::ModelInfo& model = batch.model();
  // A version that is published meanwhile would have another space.
  if (model.version() > 0)
    batch.options().set_model(absl::StrCat(model.name(), "@", model.version()));
  batch.options().set_include_timbre(true);
  v1::ClassifyRequest request = batch.options();
  TIMBREL_ASSIGN_OR_RETURN(*request.mutable_audio(), flags.service.ReadUpload(flags.file));
  TIMBREL_ASSIGN_OR_RETURN(const auto answer, AboutFile(flags.file, batch.api().Classify(request)));
  if (answer.silent()) return absl::InvalidArgumentError(flags.file + ": the clip is silent");
  TIMBREL_RETURN_IF_ERROR(RequireTimbre(answer));

  absl::StatusOr<std::filesystem::path> file = flags.index;
  if (flags.index.empty()) file = CachedIndexPath(flags.folder, model.name());
  auto bytes = std::make_unique<std::string>();
  if (std::error_code error; file.ok() && std::filesystem::is_regular_file(*file, error)) {
    absl::StatusOr<std::string> read = ReadFile(*file, kLargestIndexBytes);
    if (!flags.index.empty()) TIMBREL_RETURN_IF_ERROR(About(flags.index, read.status()));
    if (read.ok()) *bytes = *std::move(read);
  }
  if (!flags.index.empty() && !IsIndex(*bytes)) TIMBREL_RETURN_IF_ERROR(SetAside(*file, *bytes));
  IndexContents index = ParseIndex(*bytes, IndexHead(model.checksum()));
  return Search{std::move(batch), IndexRecord::Encode("", 0, &answer), std::move(file),
                std::move(bytes), std::move(index)};
}

absl::Status UpdateIndex(const SimilarFlags& flags, Search& search, IndexedFolder& library) {
  const std::vector<FileWalker::Entry> missing = library.Adopt(search.index);
  const absl::Status kept =
      search.index_file.ok()
          ? library.KeepIn(*search.index_file, IndexHead(search.batch.model().checksum()))
          : search.index_file.status();
  if (!kept.ok()) Warn(absl::StrCat("the index is not kept: ", kept.message()));
  if (missing.empty()) return absl::OkStatus();
  Say(absl::StrFormat("Analysing %d new or changed of the %d files in %s", missing.size(),
                      library.size(), flags.folder));
  search.batch.Run(
      "indexing", missing, ClipBatch::JustTheAnswer,
      [&](const FileWalker::Entry& clip, const absl::StatusOr<v1::ClassifyResponse>& answer) {
        // Any other failure may pass, so that file is tried again next time.
        if (answer.ok() || absl::IsInvalidArgument(answer.status()))
          library.Add(clip, answer.ok() ? &*answer : nullptr);
        if (!answer.ok() && search.batch.server_gone().ok())
          Warn(absl::StrCat("left out ", clip.path, ": ", answer.status().message()));
      });
  return search.batch.server_gone();
}

std::string FormatMatches(const std::string& format,
                          std::span<const IndexedFolder::Match> matches) {
  TextTable table = {{"SIMILARITY", "NOTE", "FAMILY", "INSTRUMENT", "FILE"}};
  std::string lines = format == "csv" ? "path,similarity,note,family,instrument\n" : "";
  for (const auto& [path, similarity, labels] : matches) {
    if (format == "csv") {
      absl::StrAppendFormat(&lines, "%s,%.4f,%s,%s,%s\n", CsvText(path), similarity,
                            CsvText(labels[0]), CsvText(labels[1]), CsvText(labels[2]));
    } else if (format == "jsonl") {
      lines += JsonLine({{"path", ToUtf8(path)},
                         {"similarity", Rounded(similarity, 4)},
                         {"note", ToUtf8(labels[0])},
                         {"family", ToUtf8(labels[1])},
                         {"instrument", ToUtf8(labels[2])}});
    } else {
      table.push_back({absl::StrFormat("%.3f", similarity), labels[0], labels[1], labels[2], path});
    }
  }
  return format == "table" ? TableAsText(table) : lines;
}

absl::Status RunSimilar(SimilarFlags& flags) {
  TIMBREL_RETURN_IF_ERROR(RequireFolder(flags.folder));
  if (std::error_code error; std::filesystem::is_directory(flags.index, error))
    return CheckWritable(flags.index);
  auto listing = std::async(std::launch::async, [&] { return IndexedFolder(flags.folder); });
  TIMBREL_ASSIGN_OR_RETURN(Search search, PrepareSearch(flags));
  IndexedFolder library = listing.get();
  if (library.size() == 0) return NoAudioFiles({flags.folder});
  TIMBREL_RETURN_IF_ERROR(UpdateIndex(flags, search, library));
  Print(FormatMatches(flags.format,
                      library.Nearest(*IndexRecord::Decode(search.query), flags.top, flags.file)));
  return absl::OkStatus();
}

}  // namespace

void AddSimilarCommand(Flags& program) {
  const auto flags = std::make_shared<SimilarFlags>();
  Flags command = program.Command(
      "similar", "Find the clips of a folder that sound most like one, whatever their note",
      "  timbrel similar horn.wav --in library/\n"
      "  timbrel similar horn.wav --in library/ --index library.index --top 50 --format csv");
  command.Add("FILE", "", &flags->file, "The sound to look for, or - for standard input")
      .Required();
  command.Add("--in", "FOLDER", &flags->folder, "Where to look, in depth").Required();
  command.Add("--index", "FILE", &flags->index, "Keep the index here, and not in the user's cache");
  command.Add("--top", "N", &flags->top, "How many to list").Within(1, 1e9);
  command.Add("--format", "FORMAT", &flags->format, "The output").OneOf({"table", "jsonl", "csv"});
  flags->service.AddModelFlagTo(command);
  AddJobsFlag(command, flags->jobs);
  flags->service.AddTo(command);
  command.OnRun([flags] { return Conclude(RunSimilar(*flags)); });
}

}  // namespace timbrel
