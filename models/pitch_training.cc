#include "models/pitch_training.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "audio/excerpt.h"
#include "audio/status_macros.h"
#include "features/augment.h"
#include "features/notes.h"
#include "models/analyzer.h"
#include "models/calibration.h"
#include "models/pitch_head.h"

namespace timbrel {
namespace {

constexpr float kPitchGamma = 1.0F;
constexpr double kPitchCost = 4;
constexpr double kPitchMinSnrDb = 3;
// Frames are drawn down to this many, which bounds the support vectors and so the time of an
// answer.
constexpr double kTrainingFrames = 9000;

bool IsNote(double hz, std::optional<int> note) {
  return note && std::abs(HzToMidi(hz) - *note) < 0.6;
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
      // Without the labelled pitch among them, the label is more often wrong than the candidates.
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
  const Projection projection = FitScaling(vectors);
  const SvmOptions svm_options{
      .c = kPitchCost, .gamma = kPitchGamma, .max_working_set = 6000, .seed = options.seed};
  TIMBREL_ASSIGN_OR_RETURN(const TrainedSvm svm, TrainSvm(projection.Apply(vectors), classes,
                                                          svm_options, options.progress));
  return PackHead(std::array<std::string, 2>{"pitch", "other"}, projection, svm, kPitchGamma);
}

void StoreFit(std::span<const HeldOutAnswer> answers, std::span<const double> prior,
              v1::Calibration& calibration) {
  const std::vector<double> weights = FitLogistic(answers, prior);
  calibration.mutable_weights()->Assign(weights.begin(), weights.end());
  calibration.set_num_answers(static_cast<int>(answers.size()));
}

}  // namespace

absl::StatusOr<std::vector<PitchExample>> MakePitchExamples(std::span<const float> clip,
                                                            const ClipLabels& labels,
                                                            uint64_t seed) {
  std::vector<PitchExample> examples;
  if (!labels.note && !labels.unpitched) return examples;
  Random random(seed);
  const auto add = [&](std::span<const float> samples, int semitones, bool also_short) {
    const std::optional<int> note =
        labels.note ? std::optional(*labels.note + semitones) : std::nullopt;
    const std::optional<Excerpt> excerpt = FindExcerpt(samples, kMaxNoteSamples);
    if (!excerpt || (note && (*note < kLowestNote || *note > kHighestNote))) return;
    examples.push_back({note, labels.group, ProposeNotePitches(excerpt->samples)});
    const auto length =
        std::min(excerpt->samples.size(), static_cast<size_t>(random.Uniform(600, 1600)));
    const bool enough_periods =
        !note || MidiToHz(*note) * static_cast<double>(length) > 3.0 * kSampleRateHz;
    if (!also_short || !enough_periods) return;
    const size_t start = random.Below(std::min<size_t>(excerpt->samples.size() - length, 1600) + 1);
    examples.push_back(
        {note, labels.group, {ProposePitches(std::span(excerpt->samples).subspan(start, length))}});
  };
  add(clip, 0, true);
  TIMBREL_ASSIGN_OR_RETURN(const Variant variant, MakeVariant(clip, kPitchMinSnrDb, random));
  add(variant.samples, variant.semitones, true);
  return examples;
}

absl::StatusOr<v1::PitchModel> TrainPitchModel(std::span<const PitchExample> examples,
                                               const TrainingOptions& options) {
  std::map<std::string, size_t> group_numbers;
  std::vector<const PitchExample*> all;
  std::vector<const PitchExample*> kept;
  std::vector<const PitchExample*> held_out;
  for (const PitchExample& example : examples) {
    const size_t group = group_numbers.emplace(example.group, group_numbers.size()).first->second;
    all.push_back(&example);
    (group % 5 == 4 ? held_out : kept).push_back(&example);
  }
  v1::PitchModel model;
  TIMBREL_ASSIGN_OR_RETURN(*model.mutable_head(), TrainCandidateHead(kept, options));
  TIMBREL_ASSIGN_OR_RETURN(const PitchHead trial, PitchHead::Create(model));
  std::vector<HeldOutAnswer> notes;
  std::vector<HeldOutAnswer> voicings;
  for (const PitchExample* example : held_out) {
    const PitchHead::Outcome outcome = trial.Vote(example->frames);
    if (outcome.frequency_hz == 0) continue;
    if (example->note)
      notes.push_back({outcome.evidence, IsNote(outcome.frequency_hz, example->note)});
    voicings.push_back({outcome.voicing_evidence, example->note.has_value()});
  }
  TIMBREL_ASSIGN_OR_RETURN(*model.mutable_head(), TrainCandidateHead(all, options));
  StoreFit(notes, Head::PriorWeights(), *model.mutable_head()->mutable_calibration());
  StoreFit(voicings, PitchHead::PriorVoicingWeights(), *model.mutable_voicing());
  model.mutable_voicing()->set_threshold(0.5);
  return model;
}

}  // namespace timbrel
