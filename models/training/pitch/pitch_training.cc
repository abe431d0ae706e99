#include "models/training/pitch/pitch_training.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "base/random.h"
#include "base/status_macros.h"
#include "features/pitch/notes.h"
#include "models/heads/calibration.h"
#include "models/heads/head_file.h"
#include "models/training/reduced_set.h"

namespace timbrel {
namespace {

constexpr float kPitchGamma = 1;
constexpr double kPitchCost = 4;
// Frames are drawn down to this many, which bounds the time of the training.
constexpr double kTrainingFrames = 12000;
constexpr double kSoundTypeNotes = 9000;

bool IsNote(double hz, std::optional<int> note) {
  return note && std::abs(HzToMidi(hz) - *note) < 0.6;
}

absl::StatusOr<v1::Head> TrainScaledHead(const std::vector<std::string>& labels,
                                         const Matrix& vectors, std::span<const int> classes,
                                         std::vector<double> class_weights,
                                         const TrainingOptions& options) {
  constexpr int kKeptPerClass = 160;
  constexpr int kMoves = 150;
  const Projection projection = FitScaling(vectors);
  const Matrix scaled = projection.Apply(vectors);
  const SvmOptions svm_options{.c = kPitchCost,
                               .gamma = kPitchGamma,
                               .class_weights = std::move(class_weights),
                               .max_working_set = 6000,
                               .seed = options.seed,
                               .threads = options.threads};
  TIMBREL_ASSIGN_OR_RETURN(const TrainedSvm svm,
                           TrainSvm(scaled, classes, svm_options, options.progress));
  const ReducedSvm reduced =
      ReduceSvm(svm, scaled, {kKeptPerClass, kPitchGamma, kMoves, options.seed, options.threads});
  return PackHead(labels, projection, reduced.svm, kPitchGamma);
}

absl::StatusOr<v1::Head> TrainCandidateHead(std::span<const PitchExample* const> examples,
                                            const TrainingOptions& options) {
  double num_frames = 0;
  for (const PitchExample* example : examples)
    num_frames += static_cast<double>(example->frames.size());
  Random random(options.seed);
  Matrix vectors;
  std::vector<int> classes;
  for (const PitchExample* example : examples) {
    for (const PitchCandidates& frame : example->frames) {
      const auto right = [&](double hz) { return IsNote(hz, example->note); };
      // A frame that did not propose the labelled pitch is left out, because its label is more
      // often wrong than its candidates.
      if (!random.Chance(kTrainingFrames / num_frames) ||
          (example->note && std::ranges::none_of(frame.frequencies_hz, right)))
        continue;
      for (int i = 0; i < frame.descriptors.rows(); ++i) {
        vectors.AppendRow(frame.descriptors.row(i));
        classes.push_back(right(frame.frequencies_hz[i]) ? 0 : 1);
      }
    }
  }
  if (std::ranges::count(classes, 0) < 20) {
    return absl::InvalidArgumentError(
        "too few clips with a note to train a note head; the data needs a `note` column");
  }
  return TrainScaledHead({"pitch", "other"}, vectors, classes, {1, 1}, options);
}

absl::StatusOr<v1::Calibration> CalibrateOnHeldOut(std::span<const PitchExample* const> examples,
                                                   const TrainingOptions& options) {
  std::map<std::string, size_t> group_numbers;
  std::vector<const PitchExample*> kept;
  std::vector<const PitchExample*> held_out;
  for (const PitchExample* example : examples) {
    (group_numbers.emplace(example->group, group_numbers.size()).first->second % 5 == 4 ? held_out
                                                                                        : kept)
        .push_back(example);
  }
  v1::PitchModel model;
  TIMBREL_ASSIGN_OR_RETURN(*model.mutable_head(), TrainCandidateHead(kept, options));
  TIMBREL_ASSIGN_OR_RETURN(const PitchHead trial, PitchHead::Create(model));
  std::vector<HeldOutAnswer> answers;
  for (const PitchExample* example : held_out) {
    const PitchHead::Outcome outcome = trial.Vote(example->frames);
    if (example->note && outcome.frequency_hz > 0)
      answers.push_back({outcome.evidence, IsNote(outcome.frequency_hz, example->note)});
  }
  const std::vector<double> weights = FitLogistic(answers, Head::PriorWeights());
  v1::Calibration calibration;
  calibration.mutable_weights()->Assign(weights.begin(), weights.end());
  calibration.set_num_answers(static_cast<int>(answers.size()));
  return calibration;
}

absl::StatusOr<v1::Head> TrainSoundTypeHead(const PitchHead& head,
                                            std::span<const PitchExample> examples,
                                            const TrainingOptions& options) {
  const auto num_notes =
      static_cast<double>(std::ranges::count(examples, SoundType::kNote, &PitchExample::nature));
  Random random(options.seed);
  Matrix vectors;
  std::vector<int> classes;
  for (const PitchExample& example : examples) {
    if (example.nature == SoundType::kNote && !random.Chance(kSoundTypeNotes / num_notes)) continue;
    const PitchHead::Outcome outcome = head.Vote(example.frames);
    if (outcome.summary.empty()) continue;
    vectors.AppendRow(outcome.summary.row(0));
    classes.push_back(static_cast<int>(example.nature));
  }
  // Chords are mixed from the data's own notes, so there are none if it has too few.
  if (std::ranges::count(classes, static_cast<int>(SoundType::kMixture)) == 0) {
    return absl::InvalidArgumentError(
        "too few different notes to train a note head; the data needs a `note` column");
  }
  // Unpitched sounds weigh less, because taking a right note away is the worse mistake.
  constexpr double kUnpitchedWeight = 0.4;
  return TrainScaledHead({"note", "unpitched", "mixture"}, vectors, classes,
                         {1, kUnpitchedWeight, 1}, options);
}

}  // namespace

absl::StatusOr<v1::PitchModel> TrainPitchModel(std::span<const PitchExample> examples,
                                               const TrainingOptions& options) {
  // A mixture's candidates are neither right nor wrong.
  std::vector<const PitchExample*> singles;
  for (const PitchExample& example : examples) {
    if (example.nature != SoundType::kMixture) singles.push_back(&example);
  }
  v1::PitchModel model;
  TIMBREL_ASSIGN_OR_RETURN(*model.mutable_head(), TrainCandidateHead(singles, options));
  TIMBREL_ASSIGN_OR_RETURN(*model.mutable_head()->mutable_calibration(),
                           CalibrateOnHeldOut(singles, options));
  TIMBREL_ASSIGN_OR_RETURN(const PitchHead head, PitchHead::Create(model));
  TIMBREL_ASSIGN_OR_RETURN(*model.mutable_nature(), TrainSoundTypeHead(head, examples, options));
  return model;
}

}  // namespace timbrel
