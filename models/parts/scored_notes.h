#ifndef TIMBREL_MODELS_PARTS_SCORED_NOTES_H_
#define TIMBREL_MODELS_PARTS_SCORED_NOTES_H_

#include <span>
#include <string>
#include <vector>

#include "models/heads/head.h"
#include "models/parts/masked_notes.h"

namespace timbrel {

// What tells two players apart: the instrument among strings, voices and winds, and else the
// family, because one piano's notes are often shared among its kin.
struct TimbreClass {
  std::string family;
  std::string instrument;

  static TimbreClass Of(const std::string& family, const std::string& instrument);
  bool operator==(const TimbreClass&) const = default;
};

// What the head for masked notes makes of each note.
struct ScoredNotes {
  std::span<const MelodyNote> notes;
  std::vector<TimbreClass> classes;
  Matrix chances;              // A row for each note, and a column for each class.
  std::vector<float> weights;  // How much each note counts: more if it is long and loud.
  float similarity = 0;        // To the head's training data, on average.

  // From a chance for each class, that of each of GeneralMidiFamilies().
  std::vector<float> ByFamily(std::span<const float> of_classes) const;
  // And that of an instrument that plays one note at a time.
  float OfSingleLines(std::span<const float> of_classes) const;

  std::vector<int> family_of_class;
  std::vector<float> is_single_line;
};

// `prior` has a factor for each of the head's scores, or is empty. `masked` must outlive the
// result.
ScoredNotes ScoreNotes(const Head& head, const MaskedNotes& masked, std::span<const float> prior);

// From 0 for two rows of chances that have nothing in common to 1 for equal ones (Bhattacharyya,
// 1943).
float Agreement(std::span<const float> a, std::span<const float> b);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PARTS_SCORED_NOTES_H_
