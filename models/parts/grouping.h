#ifndef TIMBREL_MODELS_PARTS_GROUPING_H_
#define TIMBREL_MODELS_PARTS_GROUPING_H_

#include <span>
#include <vector>

#include "models/parts/seating.h"

namespace timbrel {

// The labels of the head for parts.
inline constexpr char kOwnPlayer[] = "player";
inline constexpr char kStrayNotes[] = "stray";

// The probability of one of a head's labels for a row of cues.
double ChanceOfLabel(const Head& head, const Matrix& cues, absl::string_view label);

struct Grouping {
  std::vector<int> part_of_note;
  // Seating::CuesOfParts() of the second likeliest player, or zeroes if there is only one.
  std::vector<float> cues_of_second = std::vector<float>(kNumPartCues);
};

// The least likely part is dissolved until all are likely players.
Grouping GroupNotes(const ScoredNotes& scored, std::span<const float> seating_weights,
                    const Head& part_head);

// The notes of each part.
std::vector<std::vector<int>> NotesOfParts(std::span<const int> part_of_note);

// The windows that vote on the instrument of `notes`: those of the notes that count most.
Matrix WindowsOfPart(const MaskedNotes& masked, const ScoredNotes& scored, std::vector<int> notes);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PARTS_GROUPING_H_
