#include "models/training/scoring.h"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "features/pitch/notes.h"
#include "models/answers/answers.h"
#include "models/answers/general_midi.h"

namespace timbrel {
namespace {

constexpr size_t kNumWorst = 15;

double Rate(double count, double total) { return total > 0 ? Rounded(count / total, 5) : 0; }

v1::Mistake MakeMistake(const std::string& path, const std::string& truth,
                        const std::string& answer, double confidence) {
  v1::Mistake mistake;
  mistake.set_path(path);
  mistake.set_truth(truth);
  mistake.set_answer(answer);
  mistake.set_confidence(confidence);
  return mistake;
}

void KeepWorst(std::vector<v1::Mistake> mistakes,
               google::protobuf::RepeatedPtrField<v1::Mistake>& worst) {
  std::ranges::stable_sort(mistakes, std::greater(), &v1::Mistake::confidence);
  mistakes.resize(std::min(mistakes.size(), kNumWorst));
  worst.Assign(mistakes.begin(), mistakes.end());
}

v1::NoteScores ScoreNotes(std::span<const ScoredClip> clips) {
  std::vector<std::pair<double, bool>> answers;
  std::vector<v1::Mistake> mistakes;
  int labelled = 0;
  int octaves = 0;
  int unpitched = 0;
  int rightly_without = 0;
  for (const ScoredClip& clip : clips) {
    const v1::Note& note = clip.answer.note();
    unpitched += clip.truth.unpitched ? 1 : 0;
    rightly_without += clip.truth.unpitched && !clip.answer.has_note() ? 1 : 0;
    if (!clip.truth.note) continue;
    ++labelled;
    const int error = note.midi() - *clip.truth.note;
    if (clip.answer.has_note()) answers.emplace_back(note.confidence(), error == 0);
    if (clip.answer.has_note() && error == 0) continue;
    octaves += clip.answer.has_note() && error % 12 == 0 ? 1 : 0;
    mistakes.push_back(MakeMistake(clip.path, NoteName(std::max(0, *clip.truth.note)),
                                   clip.answer.has_note() ? note.name() : "none",
                                   note.confidence()));
  }
  v1::NoteScores scores;
  scores.set_num_clips(labelled);
  scores.set_accuracy(Rate(labelled - static_cast<double>(mistakes.size()), labelled));
  scores.set_octave_errors(octaves);
  scores.set_without_note(labelled - static_cast<int>(answers.size()));
  scores.set_calibration_error(Rounded(CalibrationError(answers), 5));
  scores.set_num_unpitched(unpitched);
  scores.set_unpitched_without_note(rightly_without);
  KeepWorst(std::move(mistakes), *scores.mutable_worst());
  return scores;
}

void ScoreClasses(std::span<const ScoredClip> clips, v1::Scores& scores) {
  std::map<std::string, std::map<std::string, int>> confusion;
  for (const ScoredClip& clip : clips) {
    ++confusion[clip.truth.label][clip.AnsweredLabel()];
    confusion[clip.AnsweredLabel()];
  }
  double recalls = 0;
  int present = 0;
  for (auto& [label, row] : confusion) {
    v1::ClassScore& score = *scores.add_classes();
    score.set_label(label);
    int total = 0;
    for (const auto& column : confusion) {
      score.add_answers(row[column.first]);
      total += row[column.first];
    }
    score.set_num_clips(total);
    if (total == 0) continue;
    score.set_recall(Rate(row[label], total));
    recalls += score.recall();
    ++present;
  }
  scores.set_mean_recall(Rate(recalls, present));
}

v1::Scores ScoreFamilies(std::span<const ScoredClip> clips) {
  std::vector<std::pair<double, bool>> answers;
  std::vector<v1::Mistake> mistakes;
  double in_top3 = 0;
  double certain = 0;
  double certain_right = 0;
  std::set<std::string> labels;
  for (const ScoredClip& clip : clips) {
    const v1::Family& family = clip.answer.family();
    const bool right = clip.right();
    answers.emplace_back(family.confidence(), right);
    if (!right)
      mistakes.push_back(
          MakeMistake(clip.path, clip.truth.label, clip.AnsweredLabel(), family.confidence()));
    for (int i = 0; i < std::min(3, family.ranking_size()); ++i)
      in_top3 += family.ranking(i).label() == clip.truth.label ? 1 : 0;
    for (const v1::RankedLabel& entry : family.ranking()) labels.insert(entry.label());
    if (clip.answer.silent() || family.uncertain()) continue;
    ++certain;
    certain_right += right ? 1 : 0;
  }
  const auto total = static_cast<double>(clips.size());
  v1::Scores scores;
  scores.set_num_clips(static_cast<int>(clips.size()));
  scores.set_accuracy(Rate(total - static_cast<double>(mistakes.size()), total));
  scores.set_top3_accuracy(Rate(in_top3, total));
  scores.set_calibration_error(Rounded(CalibrationError(answers), 5));
  scores.set_certain_share(Rate(certain, total));
  scores.set_certain_accuracy(Rate(certain_right, certain));
  scores.set_num_labels(static_cast<int>(labels.size()));
  scores.set_labels_are_families(std::ranges::all_of(
      GeneralMidiFamilies(), [&](auto family) { return labels.contains(std::string(family)); }));
  ScoreClasses(clips, scores);
  KeepWorst(std::move(mistakes), *scores.mutable_worst());
  return scores;
}

void ScoreFolds(std::span<const ScoredClip> clips, v1::Scores& scores) {
  // By their length first, so that fold 10 follows fold 9.
  std::map<std::pair<size_t, std::string>, std::vector<bool>> folds;
  for (const ScoredClip& clip : clips) {
    if (!clip.fold.empty()) folds[{clip.fold.size(), clip.fold}].push_back(clip.right());
  }
  for (const auto& [key, rights] : folds) {
    v1::FoldScore& fold = *scores.add_folds();
    fold.set_fold(key.second);
    fold.set_num_clips(static_cast<int>(rights.size()));
    fold.set_accuracy(
        Rate(static_cast<double>(std::ranges::count(rights, true)), fold.num_clips()));
  }
}

// The clips whose instrument is known. None if no answer names one.
std::vector<ScoredClip> WithInstrumentsAsFamilies(std::span<const ScoredClip> clips) {
  std::vector<ScoredClip> finer;
  if (std::ranges::none_of(clips, &v1::ClassifyResponse::has_instrument, &ScoredClip::answer))
    return finer;
  for (const ScoredClip& clip : clips) {
    if (clip.truth.instrument().empty()) continue;
    ScoredClip& copy = finer.emplace_back(ScoredClip{clip.path, {clip.truth.instrument()}});
    const v1::Instrument& instrument = clip.answer.instrument();
    copy.answer.set_silent(clip.answer.silent());
    v1::Family& answer = *copy.answer.mutable_family();
    answer.set_label(clip.answer.has_instrument() ? instrument.label() : "(none)");
    answer.set_confidence(instrument.confidence());
    answer.set_uncertain(instrument.uncertain() || !clip.answer.has_instrument());
    *answer.mutable_ranking() = instrument.ranking();
  }
  return finer;
}

}  // namespace

double CalibrationError(std::span<const std::pair<double, bool>> answers) {
  std::array<double, 10> gaps{};
  for (const auto& [confidence, right] : answers)
    gaps[std::clamp(static_cast<int>(10 * confidence), 0, 9)] += confidence - (right ? 1 : 0);
  double error = 0;
  for (const double gap : gaps) error += std::abs(gap);
  return answers.empty() ? 0 : error / static_cast<double>(answers.size());
}

v1::Scores Score(std::span<const ScoredClip> clips) {
  v1::Scores scores = ScoreFamilies(clips);
  ScoreFolds(clips, scores);
  if (v1::NoteScores notes = ScoreNotes(clips); notes.num_clips() + notes.num_unpitched() > 0)
    *scores.mutable_note() = std::move(notes);
  if (const std::vector<ScoredClip> finer = WithInstrumentsAsFamilies(clips); !finer.empty())
    *scores.mutable_instrument() = ScoreFamilies(finer);
  return scores;
}

}  // namespace timbrel
