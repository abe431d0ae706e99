#include "models/studies/similarity.h"

#include <map>
#include <memory>
#include <mutex>

#include "api/json_value.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "cli/console.h"
#include "client/commands/commands.h"
#include "client/commands/shared_flags.h"
#include "client/commands/training_flags.h"
#include "client/report/numbers.h"
#include "client/report/similarity_report.h"
#include "client/report/text_table.h"

namespace timbrel {
namespace {

constexpr size_t kMaxSimilarityLabels = 4000;

struct SimilarityFlags {
  DatasetFlags dataset;
  OutputFlags output;
  std::string query;
  int top = 10;
  std::string rank_by = "cqt-sec";
};

struct Match {
  const DatasetClip* clip = nullptr;
  double cqt_sec = 0;
  double mfcc = 0;
};

absl::StatusOr<std::string> CompareLabels(const Dataset& clips, ClipReader& reader,
                                          const std::string& format) {
  std::map<std::string, int> numbers;
  for (const DatasetClip& clip : clips) numbers[clip.labels.label];
  if (numbers.size() > kMaxSimilarityLabels)
    return absl::OutOfRangeError(absl::StrCat("the matrix holds at most ", kMaxSimilarityLabels,
                                              " labels; choose a coarser --label"));
  SimilarityReport report;
  for (auto& [label, number] : numbers) {
    number = static_cast<int>(report.labels.size());
    report.labels.push_back(label);
  }
  GroupSimilarity cqt_sec(static_cast<int>(numbers.size()));
  GroupSimilarity mfcc = cqt_sec;
  std::mutex mutex;
  TIMBREL_RETURN_IF_ERROR(reader.ForEachClip(clips, [&](size_t i, std::span<const float> samples) {
    TIMBREL_ASSIGN_OR_RETURN(const SoundPrint print, MakeSoundPrint(samples));
    const std::lock_guard lock(mutex);
    cqt_sec.Add(numbers[clips[i].labels.label], print.cqt_sec);
    mfcc.Add(numbers[clips[i].labels.label], print.mfcc);
    return absl::OkStatus();
  }));
  report.features = {{"cqt-sec", cqt_sec.Means()}, {"mfcc", mfcc.Means()}};
  return FormatSimilarity(report, format);
}

std::string FormatMatches(std::span<const Match> matches, const std::string& format) {
  TextTable table = {{"CQT-SEC", "MFCC", "LABEL", "FILE"}};
  std::string csv = "path,label,cqt_sec,mfcc\n";
  Json objects = Json::array();
  for (const auto& [clip, cqt_sec, mfcc] : matches) {
    table.push_back({absl::StrFormat("%.4f", cqt_sec), absl::StrFormat("%.4f", mfcc),
                     clip->labels.label, clip->path});
    absl::StrAppend(&csv, CsvText(clip->path), ",", CsvText(clip->labels.label), ",",
                    JoinNumbers(std::array{cqt_sec, mfcc}), "\n");
    objects.push_back({{"path", ToUtf8(clip->path)},
                       {"label", clip->labels.label},
                       {"cqt_sec", NumberAsJson(cqt_sec)},
                       {"mfcc", NumberAsJson(mfcc)}});
  }
  return format == "csv" ? csv : format == "json" ? JsonLine(objects) : TableAsText(table);
}

absl::StatusOr<std::string> FindLikeQuery(const SimilarityFlags& flags, const Dataset& clips,
                                          ClipReader& reader, const std::string& format) {
  if (format == "svg" || format == "npy")
    return UsageError("the matches of --query come as table, csv or json");
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio,
                           ReadAudioFile(flags.query, flags.dataset.reading.limits));
  const absl::StatusOr<SoundPrint> query = MakeSoundPrint(audio.samples);
  TIMBREL_RETURN_IF_ERROR(About(flags.query, query.status()));
  std::vector<Match> matches(clips.size());
  TIMBREL_RETURN_IF_ERROR(reader.ForEachClip(clips, [&](size_t i, std::span<const float> samples) {
    TIMBREL_ASSIGN_OR_RETURN(const SoundPrint print, MakeSoundPrint(samples));
    matches[i] = {&clips[i], CosineOfUnitVectors(print.cqt_sec, query->cqt_sec),
                  CosineOfUnitVectors(print.mfcc, query->mfcc)};
    return absl::OkStatus();
  }));
  std::erase_if(matches, [](const Match& match) { return match.clip == nullptr; });
  std::ranges::stable_sort(matches, std::greater(),
                           flags.rank_by == "mfcc" ? &Match::mfcc : &Match::cqt_sec);
  matches.resize(std::min<size_t>(matches.size(), flags.top));
  return FormatMatches(matches, format);
}

absl::Status RunSimilarity(const SimilarityFlags& flags) {
  TIMBREL_ASSIGN_OR_RETURN(const OutputFile out, flags.output.Open());
  DatasetOptions options = flags.dataset.options;
  options.labels_optional = !flags.query.empty();
  TIMBREL_ASSIGN_OR_RETURN(const Dataset clips, ReadDataset(flags.dataset.path, options));
  ProgressBar bar(false);
  ClipReader reader(flags.dataset.reading, bar.AsProgress());
  const std::string format = flags.output.Format();
  TIMBREL_ASSIGN_OR_RETURN(const std::string result,
                           flags.query.empty() ? CompareLabels(clips, reader, format)
                                               : FindLikeQuery(flags, clips, reader, format));
  TIMBREL_RETURN_IF_ERROR(out.Write(result));
  return reader.Outcome();
}

}  // namespace

void AddSimilarityCommand(Flags& program) {
  const auto flags = std::make_shared<SimilarityFlags>();
  Flags command = program.Command(
      "similarity", "Compare a data set's labels by timbre, or find the clips most like one",
      "  timbrel similarity manifest.csv --label instrument --out matrix.svg\n"
      "  timbrel similarity samples/ --query note.wav");
  flags->output.AddTo(command, {"table", "csv", "json", "npy", "svg"});
  command.Add("--query", "FILE", &flags->query, "List the clips that sound most like this one");
  command.Add("--top", "N", &flags->top, "How many of them").Within(1, 1e9);
  command.Add("--rank-by", "KIND", &flags->rank_by, "The feature that orders them")
      .OneOf({"cqt-sec", "mfcc"});
  flags->dataset.AddTo(command);
  command.OnRun([flags] { return Conclude(RunSimilarity(*flags)); });
}

}  // namespace timbrel
