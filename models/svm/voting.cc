#include "models/svm/voting.h"

#include <algorithm>
#include <cmath>

namespace timbrel {
namespace {

// Positive where `a` beats `b`.
float PairDecision(std::span<const float> row, int num_classes, int a, int b) {
  if (a > b) return -PairDecision(row, num_classes, b, a);
  return row[a * (2 * num_classes - a - 1) / 2 + b - a - 1];
}

}  // namespace

Tally CountVotes(const Matrix& decisions, int num_classes, std::span<const int> allowed,
                 bool weighted) {
  Tally tally{.winner = allowed[0], .scores = std::vector<double>(num_classes)};
  std::vector<double> votes(num_classes);
  double total = 0;
  for (int n = 0; n < decisions.rows(); ++n) {
    Tally::Ballot ballot{allowed[0], 0};
    int most_wins = -1;
    for (const int a : allowed) {
      int wins = 0;
      float distance = 0;
      double losses = 1e-9;
      for (const int b : allowed) {
        if (a == b) continue;
        const float decision = PairDecision(decisions.row(n), num_classes, a, b);
        wins += decision > 0 ? 1 : 0;
        distance += decision;
        losses += std::exp(std::min(50.0, -decision / kVoteSoftness));
      }
      tally.scores[a] -= kVoteSoftness * std::log(losses) / decisions.rows();
      // Here and below a tie goes to the first class, as in libsvm.
      if (wins > most_wins) {
        most_wins = wins;
        ballot = {a, distance};
      }
    }
    ballot.weight = weighted ? std::max(ballot.weight, 1e-6F) : 1;
    votes[ballot.choice] += ballot.weight;
    total += ballot.weight;
    tally.ballots.push_back(ballot);
  }

  tally.winner = static_cast<int>(std::ranges::max_element(votes) - votes.begin());
  tally.share = votes[tally.winner] / total;
  return tally;
}

}  // namespace timbrel
