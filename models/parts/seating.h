#ifndef TIMBREL_MODELS_PARTS_SEATING_H_
#define TIMBREL_MODELS_PARTS_SEATING_H_

#include <array>
#include <span>
#include <vector>

#include "models/parts/scored_notes.h"

namespace timbrel {

// What speaks for a note's belonging to a part. models/weights/seating.txt has their weights.
inline constexpr std::array kSeatingTerms = {
    "timbre",       "agreement",     "family",   "share",         "presence",
    "register",     "spread",        "level",    "over_own_line", "over_own_chord",
    "next_in_line", "next_in_chord", "doubling", "crossing",      "with_own_onset"};

// A division of a clip's notes into parts. It starts with a part for each timbre that is at all
// common, and parts are then dissolved one by one.
class Seating {
 public:
  // `scored` must have notes. It and `weights`, those of kSeatingTerms, must outlive this.
  Seating(const ScoredNotes& scored, std::span<const float> weights);

  int num_parts() const { return static_cast<int>(parts_.size()); }
  std::span<const int> part_of_note() const { return part_of_note_; }

  // kSeatingTerms for each part, were the note in none.
  Matrix TermsOf(int note);
  // For each of two or more parts, what tells whether it is a player of its own.
  Matrix CuesOfParts();
  // Moves the part's notes to the others. The parts are then numbered anew.
  void Dissolve(int part);

 private:
  // How a note stands to another that is near in time.
  struct Neighbour {
    int note;
    float overlap;     // As a share of the first note's length.
    float succession;  // 1 if it follows or precedes at once, and on a near pitch.
  };

  // Sums over a part's notes, by their weights.
  struct Sums {
    double weight = 0;
    std::vector<float> chances;
    double midi = 0;
    double midi_squared = 0;
    double level_db = 0;
    int count = 0;

    double Mean(double sum) const { return count == 0 ? 0 : sum / weight; }
    std::vector<float> Profile() const;  // The mean chance of each class.
  };

  // Adds the note to its part's sums, or takes it from them with a `sign` of -1.
  void Count(int note, int sign);
  // The part that suits the note best, other than `barred`.
  int BestPart(int note, int barred);
  void Move(int note, int part);
  void Settle(int barred);

  const ScoredNotes& scored_;
  std::span<const float> weights_;
  std::vector<std::vector<Neighbour>> neighbours_;
  std::vector<int> part_of_note_;
  std::vector<Sums> parts_;
};

// The width of Seating::CuesOfParts().
inline constexpr int kNumPartCues = 30;

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PARTS_SEATING_H_
