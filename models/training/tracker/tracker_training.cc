#include "models/training/tracker/tracker_training.h"

#include <algorithm>
#include <cmath>

#include "base/status_macros.h"
#include "models/heads/head_file.h"
#include "models/training/network_training.h"
#include "models/training/tracker/true_phases.h"
#include "models/transcription/key_context.h"

namespace timbrel {
namespace {

struct PhaseExamples {
  Matrix descriptions;
  std::vector<int> phases;

  template <typename Phase>
  void Add(std::span<const float> description, Phase phase) {
    descriptions.AppendRow(description);
    phases.push_back(static_cast<int>(phase));
  }
};

// The chance that an example is trained on. Most frames are easy, so those near a change in the
// sound are kept more often.
double ChanceToKeep(NotePhase phase, const PitchFrames& frames, int64_t frame, int bin) {
  constexpr float kLivelyRiseDb = 4;
  constexpr float kLivelyFluxDb = 1.5;
  if (phase == NotePhase::kBegins) return 1;
  const PitchFrame& before = frames.at(frame - 3);
  const PitchFrame& after = frames.at(frame + 4);
  const bool salient = after.salience[bin] > 0.5F * after.top_salience;
  const bool lively = after.medium_db[bin] > before.medium_db[bin] + kLivelyRiseDb ||
                      frames.at(frame + 1).flux_db[1] > kLivelyFluxDb;
  // A hum that is there from the start looks like an onset, because no background is known yet.
  constexpr int64_t kOpeningFrames = 20;
  if (phase == NotePhase::kIsAbsent && salient && frame < kOpeningFrames) return 1;
  constexpr std::array kChanceIfSounding = {0.15, 0.7};  // For a calm frame, and for a lively one.
  constexpr std::array kChanceIfAbsent = {0.025, 0.1};
  if (phase == NotePhase::kGoesOn) return kChanceIfSounding[lively ? 1 : 0];
  return kChanceIfAbsent[lively ? 1 : 0] * (salient ? 2 : 1);
}

// `Truth` is a line or several voices.
template <typename Truth>
void AddFrameExamples(const Truth& truth, const PitchFrames& frames, int64_t frame,
                      Lookahead lookahead, Random& random, PhaseExamples& examples) {
  const Texture texture = lookahead == Lookahead::kLive ? Texture::kOneLine : Texture::kPolyphonic;
  std::vector<float> description;
  for (const int bin : ProposeNoteBins(frames, frame, texture)) {
    const std::optional<NotePhase> phase =
        PhaseOf(truth, PitchFrames::TimeOf(frame), MidiOfPitchBin(bin));
    if (!phase || !random.Chance(ChanceToKeep(*phase, frames, frame, bin))) continue;
    description.clear();
    DescribeNoteBin(frames, frame, bin, lookahead, description, texture);
    examples.Add(description, *phase);
  }
}

// Whether an example is kept does not depend on its phase, so the network's chances stay true.
PhaseExamples KeyExamples(const KnownTake& take, const BoundaryModel& pitches, Random& random) {
  constexpr double kKeptIfCalm = 0.06;
  constexpr double kKeptIfLively = 0.4;
  constexpr double kKeptOfEnsembles = 0.3;
  const Texture texture =
      random.Chance(take.line ? 0.7 : 0.3) ? Texture::kOneLine : Texture::kPolyphonic;
  const PitchRoll roll = HearPitches(pitches, take.samples, {.texture = texture}).value();
  const KeyContext context(roll);
  // Clear echoes are rare, so more of their steps are kept.
  constexpr float kClearEchoShare = 0.25F;
  const double share = !take.line                               ? kKeptOfEnsembles
                       : context.echo().share > kClearEchoShare ? 1 / kKeptIfLively
                                                                : 1;
  const KeyContext::Descriptions described = context.Describe(0, roll.size());
  PhaseExamples examples;
  for (int r = 0; r < described.rows.rows(); ++r) {
    const auto [step, key, lively] = described.places[r];
    if (!random.Chance((lively ? kKeptIfLively : kKeptIfCalm) * share)) continue;
    if (const auto phase = KeyPhaseOf(take, PitchRoll::TimeOf(step), key + roll.tuning, random))
      examples.Add(described.rows.row(r), *phase);
  }
  return examples;
}

// Collects `kSets` sets of examples from the takes that `seed` picks. They come in rounds, so that
// the memory holds each example only once.
template <size_t kSets, typename ExamplesOf>
std::array<PhaseExamples, kSets> Gather(const TrackerTraining& training, uint64_t seed,
                                        const ExamplesOf& examples_of) {
  constexpr int kTakesPerRound = 250;
  constexpr double kSpareRoom = 1.2;
  std::array<PhaseExamples, kSets> all;
  for (int first = 0; first < training.num_takes; first += kTakesPerRound) {
    std::vector<std::array<PhaseExamples, kSets>> round(kTakesPerRound);
    ParallelFor(round.size(), training.threads, [&](size_t i) {
      Random random(seed, first + i);
      round[i] = examples_of(DrawTake(training.sources, random), random);
      return absl::OkStatus();
    }).IgnoreError();
    for (size_t set = 0; set < kSets; ++set) {
      for (const auto& take : round) {
        for (int r = 0; r < take[set].descriptions.rows(); ++r)
          all[set].Add(take[set].descriptions.row(r), take[set].phases[r]);
      }
      if (first == 0)
        all[set].descriptions.Reserve(
            static_cast<size_t>(kSpareRoom * training.num_takes / kTakesPerRound),
            all[set].descriptions.values().size());
    }
  }
  return all;
}

// There are so many examples that the network needs little to keep it from learning them by heart.
absl::StatusOr<v1::Head> FitPhaseNetwork(PhaseExamples all, NetworkOptions options) {
  const Projection projection = FitScaling(all.descriptions);
  const Matrix vectors = projection.Apply(std::move(all.descriptions));
  options.threads = options.members = 1;
  options.max_vectors = vectors.rows();
  options.middle_width = options.width / 2;
  options.input_noise = 0.1F;
  options.dropout = 0.05;
  options.weight_decay = 0.1F;
  TIMBREL_ASSIGN_OR_RETURN(const MlpEnsemble network,
                           FitNetwork(vectors, all.phases, all.phases, options));
  v1::Head head;
  *head.mutable_projection() = PackProjection(projection);
  *head.mutable_network() = PackNetwork(network);
  return head;
}

}  // namespace

absl::StatusOr<BoundaryHeads> TrainBoundaryHeads(const TrackerTraining& training) {
  // A whole recording has several times as many pitches weighed, so fewer of its frames are taken.
  constexpr int kWholeFrameStride = 3;
  auto examples = Gather<2>(training, training.seed, [](const KnownTake& take, Random& random) {
    PhaseExamples live;
    PhaseExamples whole;
    ForEachFrame(take.samples, {}, [&](const PitchFrames& frames, int64_t frame) {
      if (take.line) AddFrameExamples(*take.line, frames, frame, Lookahead::kLive, random, live);
      if (frame % kWholeFrameStride == 0)
        AddFrameExamples(std::span(take.voices), frames, frame, Lookahead::kWhole, random, whole);
    }).IgnoreError();
    return std::array{std::move(live), std::move(whole)};
  });
  std::array<v1::Head, 2> heads;
  TIMBREL_RETURN_IF_ERROR(ParallelFor(heads.size(), training.threads, [&](size_t i) {
    TIMBREL_ASSIGN_OR_RETURN(heads[i],
                             FitPhaseNetwork(std::move(examples[i]),
                                             {.width = 192, .seed = training.seed, .epochs = 14}));
    return absl::OkStatus();
  }));
  return BoundaryHeads{heads[0], heads[1]};
}

absl::StatusOr<v1::Head> TrainKeyHead(const TrackerTraining& training,
                                      const BoundaryModel& pitches) {
  auto [examples] =
      Gather<1>(training, training.seed + 1, [&](const KnownTake& take, Random& random) {
        return std::array{KeyExamples(take, pitches, random)};
      });
  return FitPhaseNetwork(std::move(examples),
                         {.width = 128, .seed = training.seed, .epochs = 26, .size_exponent = 1});
}

}  // namespace timbrel
