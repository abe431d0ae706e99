#ifndef TIMBREL_MODELS_SVM_VOTING_H_
#define TIMBREL_MODELS_SVM_VOTING_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// The softness of the minimum in Tally::scores. A score divided by it reads as log odds.
inline constexpr double kVoteSoftness = 0.25;

// The outcome of a clip's windows (Guven and Ozbayoglu, 2012, equations 7 to 10).
struct Tally {
  struct Ballot {
    int choice;    // F, equation 7.
    float weight;  // D, equation 9; 1 under the plain vote.
  };

  int winner = 0;
  std::vector<Ballot> ballots;  // One a window.
  double share = 0;             // The winner's part of all weight.
  // For each class, the windows' mean of its soft minimum distance from its hyperplanes: positive
  // where it beats every other class. It orders the classes that did not win.
  std::vector<double> scores;
};

// `decisions` has a row a window and a column a pair of classes. Only the classes in `allowed`,
// which rise and are not empty, take part.
Tally CountVotes(const Matrix& decisions, int num_classes, std::span<const int> allowed,
                 bool weighted);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_SVM_VOTING_H_
