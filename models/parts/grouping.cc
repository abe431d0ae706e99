#include "models/parts/grouping.h"

#include <algorithm>

#include "models/answers/answers.h"

namespace timbrel {

double ChanceOfLabel(const Head& head, const Matrix& cues, absl::string_view label) {
  const v1::Family ranked = DescribeFamily(head, head.Judge(cues, v1::VOTE_DISTANCE_WEIGHTED), {});
  return std::ranges::find(ranked.ranking(), label, &v1::RankedLabel::label)->confidence();
}

Grouping GroupNotes(const ScoredNotes& scored, std::span<const float> seating_weights,
                    const Head& part_head) {
  // A player who is missed takes the notes of another part with them, so this is under a half.
  constexpr double kLeastChanceOfPlayer = 0.4;
  Grouping grouping;
  if (scored.notes.empty()) return grouping;
  Seating seating(scored, seating_weights);
  while (seating.num_parts() > 1) {
    const Matrix cues = seating.CuesOfParts();
    std::vector<double> chances(cues.rows());
    for (int p = 0; p < cues.rows(); ++p)
      chances[p] = ChanceOfLabel(part_head, cues.SelectRows({&p, 1}), kOwnPlayer);
    const auto least = std::ranges::min_element(chances);
    if (*least > kLeastChanceOfPlayer) {
      *std::ranges::max_element(chances) = 0;
      const auto second =
          cues.row(static_cast<int>(std::ranges::max_element(chances) - chances.begin()));
      grouping.cues_of_second.assign(second.begin(), second.end());
      break;
    }
    seating.Dissolve(static_cast<int>(least - chances.begin()));
  }
  grouping.part_of_note.assign(seating.part_of_note().begin(), seating.part_of_note().end());
  return grouping;
}

std::vector<std::vector<int>> NotesOfParts(std::span<const int> part_of_note) {
  std::vector<std::vector<int>> parts(part_of_note.empty() ? 0
                                                           : std::ranges::max(part_of_note) + 1);
  for (int n = 0; n < std::ssize(part_of_note); ++n) parts[part_of_note[n]].push_back(n);
  return parts;
}

Matrix WindowsOfPart(const MaskedNotes& masked, const ScoredNotes& scored, std::vector<int> notes) {
  constexpr size_t kMostVoters = 32;
  std::ranges::stable_sort(notes, std::greater(), [&](int n) { return scored.weights[n]; });
  notes.resize(std::min(notes.size(), kMostVoters));
  Matrix windows;
  for (const int n : notes) {
    for (int w = 0; w < masked.features[n].rows(); ++w)
      windows.AppendRow(masked.features[n].row(w));
  }
  return windows;
}

}  // namespace timbrel
