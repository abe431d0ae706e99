#include "models/training/comparison.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "models/answers/answers.h"

namespace timbrel {

v1::Comparison CompareAnswers(std::span<const ScoredClip> first,
                              std::span<const ScoredClip> second) {
  int only_first = 0;
  int only_second = 0;
  for (size_t i = 0; i < first.size(); ++i) {
    if (first[i].right() != second[i].right()) ++(first[i].right() ? only_first : only_second);
  }
  // Between equal models, each such clip is a toss of a fair coin (McNemar, 1947).
  const int tosses = only_first + only_second;
  double log_chance = -tosses * std::numbers::ln2;
  double tail = std::exp(log_chance);
  for (int heads = 1; heads <= std::min(only_first, only_second); ++heads)
    tail += std::exp(log_chance += std::log((tosses - heads + 1.0) / heads));
  v1::Comparison comparison;
  comparison.set_only_first_right(only_first);
  comparison.set_only_second_right(only_second);
  comparison.set_p_value(Rounded(std::min(1.0, 2 * tail), 5));
  return comparison;
}

}  // namespace timbrel
