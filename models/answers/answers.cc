#include "models/answers/answers.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "features/pitch/notes.h"
#include "models/answers/ranking.h"

namespace timbrel {

double Rounded(double value, int decimals) {
  const double scale = std::pow(10, decimals);
  return std::round(value * scale) / scale + 0.0;
}

absl::StatusOr<double> ReferencePitch(std::optional<double> a4_hz) {
  const double hz = a4_hz.value_or(kStandardA4Hz);
  constexpr double kLowestA4Hz = 300;
  constexpr double kHighestA4Hz = 600;
  if (hz >= kLowestA4Hz && hz <= kHighestA4Hz) return hz;
  return absl::InvalidArgumentError("the reference pitch of A4 must be 300 to 600 Hz");
}

v1::Note DescribeNote(double frequency_hz, double confidence, double a4_hz) {
  const double position = HzToMidi(frequency_hz, a4_hz);
  v1::Note note;
  note.set_midi(static_cast<int>(std::lround(position)));
  note.set_name(NoteName(note.midi()));
  note.set_frequency_hz(Rounded(frequency_hz, 3));
  note.set_cents(Rounded(100 * (position - note.midi()), 1));
  note.set_confidence(Rounded(confidence, 4));
  return note;
}

v1::Family DescribeFamily(const Head& head, const Head::Verdict& verdict,
                          std::span<const int> allowed) {
  // The other labels share what the winner leaves by a softmax of their scores, times this.
  constexpr double kSharpness = 3;
  const std::vector<double>& scores = verdict.tally.scores;
  std::vector<int> others(allowed.begin(), allowed.end());
  if (others.empty()) {
    others.resize(scores.size());
    std::iota(others.begin(), others.end(), 0);
  }
  const double even_share = 1 / static_cast<double>(others.size());
  std::erase(others, verdict.tally.winner);
  std::ranges::stable_sort(others, std::greater(), [&](int label) { return scores[label]; });
  const double confidence = std::max(even_share, head.Confidence(verdict.evidence));

  v1::Family family;
  family.set_label(head.labels()[verdict.tally.winner]);
  family.set_confidence(Rounded(confidence, 4));
  family.set_uncertain(confidence < head.calibration().threshold() ||
                       verdict.similarity < head.calibration().min_similarity());
  const auto rank = [&](int label, double share) {
    v1::RankedLabel& entry = *family.add_ranking();
    entry.set_label(head.labels()[label]);
    entry.set_confidence(Rounded(share, 4));
  };
  rank(verdict.tally.winner, confidence);
  double left = 1 - confidence;
  for (size_t i = 0; i < others.size(); ++i) {
    double total = 0;
    for (size_t j = i; j < others.size(); ++j)
      total += std::exp(kSharpness * (scores[others[j]] - scores[others[i]]));
    const double share = std::min(confidence, left / total);
    rank(others[i], share);
    left -= share;
  }
  return family;
}

v1::Family Overrule(const v1::Family& family, const TaughtClasses::Match& match) {
  Shares shares;
  for (const v1::RankedLabel& entry : family.ranking())
    shares.emplace_back(entry.label(), (1 - match.chance) * entry.confidence());
  const double confidence = ShareOf(shares, match.lesson->label) += match.chance;
  v1::Family overruled;
  Rank(shares, match.lesson->label, std::min(1.0, confidence), overruled);
  return overruled;
}

}  // namespace timbrel
