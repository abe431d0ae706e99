#ifndef TIMBREL_MODELS_ANSWERS_RANKING_H_
#define TIMBREL_MODELS_ANSWERS_RANKING_H_

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/string_view.h"
#include "models/answers/answers.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// Labels with their parts of a whole. The labels' text must outlive it.
using Shares = std::vector<std::pair<absl::string_view, double>>;

// The share of `label`, which is added at 0 if it is new.
inline double& ShareOf(Shares& shares, absl::string_view label) {
  const auto found = std::ranges::find(shares, label, &Shares::value_type::first);
  return found != shares.end() ? found->second : shares.emplace_back(label, 0).second;
}

// Makes `label` the answer of a Family or an Instrument. The other labels follow it by their
// shares, which are scaled to what `confidence` leaves, and none gets more than the answer.
template <typename Answer>
void Rank(Shares shares, absl::string_view label, double confidence, Answer& answer) {
  const double left = 1 - ShareOf(shares, label);
  const double scale = left > 1e-9 ? (1 - confidence) / left : 0;
  std::ranges::stable_sort(shares, std::greater(), [&](const auto& share) {
    return std::pair(share.first == label, share.second);
  });
  answer.set_label(std::string(label));
  answer.set_confidence(Rounded(confidence, 4));
  for (const auto& [name, share] : shares) {
    v1::RankedLabel& entry = *answer.add_ranking();
    entry.set_label(std::string(name));
    entry.set_confidence(
        Rounded(name == label ? confidence : std::min(confidence, scale * share), 4));
  }
}

// Gives an uncertain Family or Instrument the two or three labels that hold nearly all of its
// probability, if there are such.
template <typename Answer>
void AddShortlist(Answer& answer) {
  constexpr double kNearlyAll = 0.85;
  constexpr int kLongest = 3;
  // A label under this is no alternative that is worth naming.
  constexpr double kLeastShare = 0.08;
  if (!answer.uncertain()) return;
  double held = 0;
  for (const v1::RankedLabel& entry : answer.ranking()) {
    if (held >= kNearlyAll || answer.shortlist_size() == kLongest ||
        entry.confidence() < kLeastShare)
      break;
    answer.add_shortlist(entry.label());
    held += entry.confidence();
  }
  if (held < kNearlyAll || answer.shortlist_size() < 2) answer.clear_shortlist();
}

}  // namespace timbrel

#endif  // TIMBREL_MODELS_ANSWERS_RANKING_H_
