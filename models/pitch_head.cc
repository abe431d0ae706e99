#include "models/pitch_head.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "audio/status_macros.h"
#include "models/calibration.h"

namespace timbrel {
namespace {

constexpr double kAbsentScore = -1.5;
constexpr int kPeriodicityColumn = 24;
constexpr int kTonalityColumn = 34;

// Wide enough for the frames of a vibrato to agree, and narrower than a semitone.
bool SamePitch(double a_hz, double b_hz) { return std::abs(a_hz / b_hz - 1) < 0.045; }

struct FrameChoice {
  double frequency_hz;
  double score;
  double weight;
  std::span<const float> descriptor;
};

// The distance from the hyperplane, bent so that a frame with no good candidate still counts a
// little.
double VoteWeight(double score) {
  return std::log(1 + std::exp(3 * std::min(score, 20.0))) / 3 + 1e-9;
}

}  // namespace

std::span<const double> PitchHead::PriorVoicingWeights() {
  static constexpr std::array<double, 6> kWeights = {1, 1, 1, 0, 0, 0};
  return kWeights;
}

absl::StatusOr<PitchHead> PitchHead::Create(const v1::PitchModel& stored) {
  TIMBREL_RETURN_IF_ERROR(RequireSound(stored.head().labels_size() == 2, "note head"));
  TIMBREL_RETURN_IF_ERROR(CheckCalibration(stored.voicing(), PriorVoicingWeights().size()));
  TIMBREL_ASSIGN_OR_RETURN(Head head, Head::Create(stored.head(), kPitchDescriptorSize));
  return PitchHead(stored, std::move(head));
}

std::vector<float> PitchHead::Score(const PitchCandidates& frame) const {
  if (frame.descriptors.empty()) return {};
  const Matrix scores = head_.Decide(frame.descriptors).values;
  return {scores.values().begin(), scores.values().end()};
}

PitchHead::Outcome PitchHead::Vote(std::span<const PitchCandidates> frames,
                                   const PitchQuery& query) const {
  std::vector<std::vector<float>> scores;
  std::vector<FrameChoice> choices;
  for (const PitchCandidates& frame : frames) {
    const std::vector<float>& row = scores.emplace_back(Score(frame));
    int best = -1;
    for (int i = 0; i < std::ssize(row); ++i) {
      const bool allowed =
          frame.frequencies_hz[i] >= query.min_hz && frame.frequencies_hz[i] < query.max_hz;
      if (allowed && (best < 0 || row[i] > row[best])) best = i;
    }
    if (best < 0) continue;
    choices.push_back({frame.frequencies_hz[best], row[best],
                       query.vote == v1::VOTE_PLAIN ? 1 : VoteWeight(row[best]),
                       frame.descriptors.row(best)});
  }
  if (choices.empty()) return {};

  Outcome outcome;
  double total = 0;
  double support = 0;
  for (const FrameChoice& choice : choices) {
    total += choice.weight;
    double weight = 0;
    double sum_hz = 0;
    for (const FrameChoice& other : choices) {
      if (!SamePitch(other.frequency_hz, choice.frequency_hz)) continue;
      weight += other.weight;
      sum_hz += other.weight * other.frequency_hz;
    }
    if (weight <= support) continue;
    support = weight;
    outcome.frequency_hz = sum_hz / weight;
  }

  const auto count = static_cast<double>(frames.size());
  double own = 0;
  double rival = 0;
  for (size_t f = 0; f < frames.size(); ++f) {
    std::array best = {kAbsentScore, kAbsentScore};
    for (size_t i = 0; i < scores[f].size(); ++i) {
      double& side = best[SamePitch(frames[f].frequencies_hz[i], outcome.frequency_hz) ? 0 : 1];
      side = std::max<double>(side, scores[f][i]);
    }
    own += best[0] / count;
    rival += best[1] / count;
  }
  const FrameChoice& surest = *std::ranges::max_element(choices, {}, &FrameChoice::score);
  outcome.evidence = {1, own - rival, own, support / total, surest.score};
  outcome.voicing_evidence = {1, own, surest.score, 0, 0, rival};
  for (const FrameChoice& choice : choices) {
    outcome.voicing_evidence[3] -= std::log(1.01 - choice.descriptor[kPeriodicityColumn]) / count;
    outcome.voicing_evidence[4] -=
        std::log(1.001 - std::min(1.0F, choice.descriptor[kTonalityColumn])) / count;
  }
  return outcome;
}

PitchEstimate PitchHead::Estimate(std::span<const PitchCandidates> frames,
                                  const PitchQuery& query) const {
  const Outcome outcome = Vote(frames, query);
  if (outcome.frequency_hz == 0) return {};
  const auto& weights = stored_.voicing().weights();
  const double voicing =
      Probability(std::span(weights.data(), weights.size()), outcome.voicing_evidence);
  return {outcome.frequency_hz, head_.Confidence(outcome.evidence),
          voicing >= stored_.voicing().threshold()};
}

std::vector<PitchCandidates> ProposeNotePitches(std::span<const float> note) {
  std::vector<PitchCandidates> frames;
  for (const std::span<const float> frame : ChoosePitchFrames(note))
    frames.push_back(ProposePitches(frame));
  return frames;
}

}  // namespace timbrel
