#include "client/datasets/cross_validation.h"

#include <algorithm>
#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "audio/codecs/decode.h"
#include "base/files.h"
#include "base/status_macros.h"
#include "base/text.h"
#include "models/answers/instruments.h"
#include "models/training/splits.h"

namespace timbrel {
namespace {

ScoredClip AnswerClip(const Model& model, const ClassifyOptions& classify_options,
                      const TestSet& set, size_t i) {
  const DatasetClip& clip = set.data.clips[i];
  const absl::StatusOr<std::string> bytes = ReadAudioBytes(clip.path, set.reading.limits);
  const absl::StatusOr<Audio> audio = DecodeAudio(bytes.value_or(""), set.reading.limits);
  // A program may have made the features from samples of its own.
  ScoredClip scored{ToUtf8(clip.path), clip.labels,
                    audio.ok() ? model.ClassifyAudio(*audio, classify_options)
                               : model.Answer(set.data.examples[i].features, classify_options)};
  const std::vector<std::string>& labels = model.labels();
  if (const auto known = FindLabel(labels, scored.truth.label)) scored.truth.label = labels[*known];
  const auto& names = model.info().instruments();
  const std::vector<std::string> instruments(names.begin(), names.end());
  std::string& instrument = scored.truth.kind;
  if (!FindLabel(instruments, instrument))
    instrument = NameOfInstrument(model.family_head().instruments(), instrument);
  if (const auto known = FindLabel(instruments, instrument)) instrument = instruments[*known];
  return scored;
}

// Answers the set's clips of one fold, or all of them.
void AnswerClips(const Model& model, const ClassifyOptions& classify_options, const TestSet& set,
                 const std::optional<std::string>& fold, std::vector<ScoredClip>& scored) {
  std::vector<size_t> chosen;
  for (size_t i = 0; i < set.data.clips.size(); ++i) {
    if (!fold || set.data.clips[i].fold == fold) chosen.push_back(i);
  }
  scored.resize(set.data.clips.size());
  const absl::Status answered = ParallelFor(chosen.size(), set.reading.threads, [&](size_t i) {
    scored[chosen[i]] = AnswerClip(model, classify_options, set, chosen[i]);
    scored[chosen[i]].fold = fold.value_or("");
    return absl::OkStatus();
  });
  // Only a lack of memory can fail here, and a score of half of the clips would mislead.
  if (!answered.ok()) throw std::bad_alloc();
}

void AddScores(const std::string& name, std::span<const ScoredClip> clips,
               v1::Evaluation& evaluation) {
  v1::Scores& scores = *evaluation.add_sets();
  scores = Score(clips);
  scores.set_name(ToUtf8(name));
}

// Gives every clip a fold, and says how.
absl::StatusOr<std::string> DrawFolds(Dataset& clips, int num_folds, uint64_t seed) {
  const auto without = std::ranges::find(clips, "", &DatasetClip::fold);
  if (without == clips.end()) return "the data set's folds";
  if (std::ranges::any_of(clips, [](const DatasetClip& clip) { return !clip.fold.empty(); })) {
    return absl::InvalidArgumentError(
        absl::StrCat(NameClip(*without), ": has no fold, though other clips do"));
  }
  std::vector<SplitItem> items;
  for (const DatasetClip& clip : clips) items.push_back({clip.labels.label, clip.labels.group});
  const std::vector<int> folds = AssignFolds(items, num_folds, seed);
  for (size_t i = 0; i < clips.size(); ++i) clips[i].fold = absl::StrCat(folds[i] + 1);
  return std::ranges::all_of(items, &std::string::empty, &SplitItem::group) ? "clips at random"
                                                                            : "whole groups";
}

void WarnOfLeaks(const LoadedDataset& data, const LoadedDataset& extra,
                 v1::Evaluation& evaluation) {
  std::map<std::string, std::set<std::string>> folds_of_group;
  for (const DatasetClip& clip : data.clips) folds_of_group[clip.labels.group].insert(clip.fold);
  for (const DatasetClip& clip : extra.clips) {
    if (!clip.labels.group.empty() && folds_of_group.contains(clip.labels.group))
      folds_of_group[clip.labels.group].insert("");
  }
  if (folds_of_group.erase("") > 0) {
    evaluation.add_warnings(
        "the split is not grouped, so it may only measure recognising instruments that were "
        "trained on; add a `group` column");
  }
  std::erase_if(folds_of_group, [](const auto& group) { return group.second.size() < 2; });
  if (!folds_of_group.empty()) {
    evaluation.add_warnings(absl::StrCat("the split is not grouped: ", folds_of_group.size(),
                                         " groups, such as \"", folds_of_group.begin()->first,
                                         "\", are on both sides of it"));
  }
  std::map<uint64_t, const DatasetClip*> first_with;
  for (size_t i = 0; i < extra.clips.size(); ++i)
    first_with.emplace(extra.examples[i].fingerprint, &extra.clips[i]);
  int twins = 0;
  for (size_t i = 0; i < data.clips.size(); ++i) {
    const DatasetClip& other =
        *first_with.emplace(data.examples[i].fingerprint, &data.clips[i]).first->second;
    if (other.fold == data.clips[i].fold || ++twins > 10) continue;
    evaluation.add_warnings(ToUtf8(absl::StrCat("identical audio is on both sides of the split: ",
                                                other.path, " and ", data.clips[i].path)));
  }
  if (twins > 10)
    evaluation.add_warnings(
        absl::StrCat(twins - 10, " more clips have identical audio on the other side"));
}

absl::StatusOr<std::shared_ptr<const Model>> TrainWithout(const std::string& fold,
                                                          const Analyzer& analyzer,
                                                          const LoadedDataset& data,
                                                          const LoadedDataset& extra,
                                                          TrainingOptions options) {
  std::vector<const Example*> examples;
  for (size_t i = 0; i < data.clips.size(); ++i) {
    if (data.clips[i].fold != fold && !data.examples[i].features.silent())
      examples.push_back(&data.examples[i]);
  }
  if (examples.empty() && extra.examples.empty())
    return absl::InvalidArgumentError("no clips are left to train on");
  if (options.progress) {
    options.progress = [&fold, outer = options.progress](absl::string_view stage, size_t done,
                                                         size_t total) {
      return outer(absl::StrCat("fold ", fold, ": ", stage), done, total);
    };
  }
  TIMBREL_ASSIGN_OR_RETURN(const v1::ModelFile stored,
                           TrainModel(analyzer, examples, PointersTo(extra.examples), options));
  return Model::Create(stored);
}

}  // namespace

v1::Evaluation EvaluateModel(const Model& model, const ClassifyOptions& classify_options,
                             std::span<const TestSet> sets, AnswersOfSets* answers) {
  v1::Evaluation evaluation;
  evaluation.set_method(
      "a trained model; the figures hold only for clips that it was not trained on");
  for (const TestSet& set : sets) {
    std::vector<ScoredClip> scored;
    AnswerClips(model, classify_options, set, std::nullopt, scored);
    AddScores(set.name, scored, evaluation);
    if (answers != nullptr) answers->push_back(std::move(scored));
  }
  return evaluation;
}

absl::StatusOr<v1::Evaluation> CrossValidate(const Analyzer& analyzer, std::span<TestSet> sets,
                                             const LoadedDataset& extra, const FoldOptions& folding,
                                             const TrainingOptions& options,
                                             AnswersOfSets* answers) {
  LoadedDataset& data = sets[0].data;
  TIMBREL_ASSIGN_OR_RETURN(const std::string split,
                           DrawFolds(data.clips, folding.num_folds, options.seed));
  std::set<std::string> folds;
  for (const DatasetClip& clip : data.clips) folds.insert(clip.fold);
  if (folds.size() < 2)
    return absl::InvalidArgumentError("cross-validation needs at least two folds or groups");
  for (const TestSet& set : sets) {
    for (const DatasetClip& clip : set.data.clips) {
      if (!folds.contains(clip.fold))
        return absl::InvalidArgumentError(
            absl::StrCat(NameClip(clip), ": needs one of the main data set's folds"));
    }
  }
  v1::Evaluation evaluation;
  evaluation.set_method(absl::StrCat("recipe ", analyzer.recipe().name(), ", ", folds.size(),
                                     "-fold cross-validation by ", split));
  WarnOfLeaks(data, extra, evaluation);

  const bool plain = analyzer.recipe().vote() == v1::VOTE_PLAIN;
  const ClassifyOptions own{.vote = analyzer.recipe().vote()};
  const ClassifyOptions other{.vote = plain ? v1::VOTE_DISTANCE_WEIGHTED : v1::VOTE_PLAIN};
  AnswersOfSets scored(sets.size() * (folding.both_votes ? 2 : 1));
  for (const std::string& fold : folds) {
    const auto model = TrainWithout(fold, analyzer, data, extra, options);
    TIMBREL_RETURN_IF_ERROR(About("fold " + fold, model.status()));
    for (size_t s = 0; s < scored.size(); ++s)
      AnswerClips(**model, s < sets.size() ? own : other, sets[s % sets.size()], fold, scored[s]);
  }
  for (size_t s = 0; s < scored.size(); ++s) {
    AddScores(sets[s % sets.size()].name + (s < sets.size() ? ""
                                            : plain         ? " (weighted vote)"
                                                            : " (plain vote)"),
              scored[s], evaluation);
  }
  if (answers != nullptr) *answers = std::move(scored);
  return evaluation;
}

}  // namespace timbrel
