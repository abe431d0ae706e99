#include "models/heads/pitch_head.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/status_macros.h"
#include "models/heads/calibration.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

// Two pitches this close are one note. It is wide enough for the frames of a vibrato to agree, and
// narrower than a semitone.
constexpr double kSamePitchShare = 0.045;

bool SamePitch(double a_hz, double b_hz) { return std::abs(a_hz / b_hz - 1) < kSamePitchShare; }

// A frame's weight is its distance from the hyperplane through a softplus, so that a frame with no
// good candidate still counts a little.
double VoteWeight(double score, v1::Vote vote) {
  constexpr double kSharpness = 3;
  constexpr double kHighestScore = 20;
  if (vote == v1::VOTE_PLAIN) return 1;
  return std::log(1 + std::exp(kSharpness * std::min(score, kHighestScore))) / kSharpness + 1e-9;
}

struct Winner {
  double frequency_hz = 0;
  double share = 0;
};

Winner CountPitchVotes(std::span<const PitchHead::Choice> choices, v1::Vote vote) {
  Winner winner;
  double total = 0;
  for (const PitchHead::Choice& choice : choices) {
    total += VoteWeight(choice.score, vote);
    double weight = 0;
    double sum_hz = 0;
    for (const PitchHead::Choice& other : choices) {
      if (!SamePitch(other.frequency_hz, choice.frequency_hz)) continue;
      weight += VoteWeight(other.score, vote);
      sum_hz += VoteWeight(other.score, vote) * other.frequency_hz;
    }
    if (weight > winner.share) winner = {sum_hz / weight, weight};
  }
  winner.share /= total;
  return winner;
}

// The mean distance of the choices from the winner's pitch class, in semitones.
double PitchScatter(std::span<const PitchHead::Choice> choices, double winner_hz) {
  double sum = 0;
  for (const PitchHead::Choice& choice : choices)
    sum += std::abs(std::remainder(12 * std::log2(choice.frequency_hz / winner_hz), 12));
  return sum / static_cast<double>(choices.size());
}

}  // namespace

double ScoreOfAnotherNote(const PitchHead::Choice& choice, double hz) {
  const double ratio = std::max(choice.frequency_hz / hz, hz / choice.frequency_hz);
  return SamePitch(ratio, std::round(ratio)) ? PitchHead::kAbsentScore : choice.score;
}

bool IsAnotherNote(const PitchHead::Choice& choice, double hz) {
  return ScoreOfAnotherNote(choice, hz) > PitchHead::kSureScore;
}

absl::StatusOr<PitchHead> PitchHead::Create(const v1::PitchModel& stored) {
  TIMBREL_RETURN_IF_ERROR(
      RequireSound(stored.head().labels_size() == 2 &&
                       (!stored.has_nature() || stored.nature().labels_size() == 3),
                   "note head"));
  TIMBREL_ASSIGN_OR_RETURN(Head head, Head::Create(stored.head(), kPitchDescriptorSize));
  PitchHead pitch_head(stored, std::move(head));
  if (stored.has_nature()) {
    TIMBREL_ASSIGN_OR_RETURN(pitch_head.sound_type_, Head::Create(stored.nature(), kSummarySize));
  }
  return pitch_head;
}

std::vector<float> PitchHead::Score(const PitchCandidates& frame) const {
  if (frame.descriptors.empty()) return {};
  const Matrix scores = head_.Decide(frame.descriptors).values;
  return {scores.values().begin(), scores.values().end()};
}

std::optional<PitchHead::Choice> PitchHead::Best(const PitchCandidates& frame,
                                                 std::span<const float> scores,
                                                 const PitchQuery& query) {
  std::optional<Choice> best;
  for (int i = 0; i < std::ssize(scores); ++i) {
    const double hz = frame.frequencies_hz[i];
    if (hz >= query.min_hz && hz < query.max_hz && (!best || scores[i] > best->score))
      best = {hz, scores[i], i};
  }
  return best;
}

PitchHead::Outcome PitchHead::Vote(std::span<const PitchCandidates> frames,
                                   const PitchQuery& query) const {
  // The candidates of all frames are scored at once, so that the support vectors are read only
  // once.
  PitchCandidates all;
  for (const PitchCandidates& frame : frames) {
    for (int i = 0; i < frame.descriptors.rows(); ++i)
      all.descriptors.AppendRow(frame.descriptors.row(i));
  }
  const std::vector<float> all_scores = Score(all);
  std::span<const float> unread = all_scores;
  std::vector<std::span<const float>> scores;
  std::vector<Choice> choices;
  std::vector<float> summary(kPitchDescriptorSize);
  for (const PitchCandidates& frame : frames) {
    scores.push_back(unread.first(frame.descriptors.rows()));
    unread = unread.subspan(scores.back().size());
    const std::optional<Choice> best = Best(frame, scores.back(), query);
    if (!best) continue;
    choices.push_back(*best);
    for (int c = 0; c < kPitchDescriptorSize; ++c)
      summary[c] += frame.descriptors(best->candidate, c);
  }
  if (choices.empty()) return {};
  const Winner winner = CountPitchVotes(choices, query.vote);

  double own = 0;
  double rival = 0;
  for (size_t f = 0; f < frames.size(); ++f) {
    std::array best = {kAbsentScore, kAbsentScore};
    for (size_t i = 0; i < scores[f].size(); ++i) {
      double& side = best[SamePitch(frames[f].frequencies_hz[i], winner.frequency_hz) ? 0 : 1];
      side = std::max<double>(side, scores[f][i]);
    }
    own += best[0] / static_cast<double>(frames.size());
    rival += best[1] / static_cast<double>(frames.size());
  }
  const auto [weakest, surest] = std::ranges::minmax(choices, {}, &Choice::score);
  for (float& value : summary) value /= static_cast<float>(choices.size());
  constexpr double kLeastScatterSemitones = 0.02;
  const double scatter = PitchScatter(choices, winner.frequency_hz);
  for (const double value :
       {own, rival, winner.share, surest.score, weakest.score, scatter,
        std::log(kLeastScatterSemitones + scatter), static_cast<double>(frames.size())}) {
    summary.push_back(static_cast<float>(value));
  }
  double other_note_score = kAbsentScore;
  for (const Choice& choice : choices)
    other_note_score = std::max(other_note_score, ScoreOfAnotherNote(choice, winner.frequency_hz));
  return {winner.frequency_hz,
          Evidence{.margin = own - rival,
                   .own_score = own,
                   .vote_share = winner.share,
                   .support = surest.score}
              .Values(),
          Matrix(kSummarySize, std::move(summary)), other_note_score > kSureScore,
          other_note_score};
}

PitchEstimate PitchHead::Estimate(std::span<const PitchCandidates> frames,
                                  const PitchQuery& query) const {
  const Outcome outcome = Vote(frames, query);
  if (outcome.frequency_hz == 0) return {};
  PitchEstimate estimate{.frequency_hz = outcome.frequency_hz,
                         .confidence = head_.Confidence(outcome.evidence),
                         .pitched = true,
                         .several_notes = outcome.disputed};
  if (sound_type_) {
    // The columns are note against unpitched, note against mixture, and unpitched against mixture.
    const Matrix decisions = sound_type_->Decide(outcome.summary).values;
    estimate.pitched_margin = decisions(0, 0);
    estimate.single_margin = std::max(decisions(0, 1), decisions(0, 2));
    estimate.pitched = estimate.pitched_margin > 0;
    estimate.mixture = estimate.single_margin < 0;
  }
  return estimate;
}

std::vector<PitchCandidates> ProposeNotePitches(std::span<const float> note, size_t max_long_frames,
                                                int sample_rate_hz) {
  std::vector<PitchCandidates> frames;
  for (const std::span<const float> frame : ChoosePitchFrames(note, max_long_frames))
    frames.push_back(ProposePitches(frame, sample_rate_hz));
  return frames;
}

}  // namespace timbrel
