#include "models/checking/timing.h"

#include <algorithm>
#include <cmath>
#include <vector>

namespace timbrel {
namespace {

double MiddleOf(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

// The time that the moments of one side give to `written_s`. `side` starts with the nearest.
std::optional<double> DueBy(std::vector<Moment> side, double written_s, double usual_pace) {
  constexpr size_t kLeastForOwnPace = 4;
  constexpr size_t kMostAnchors = 3;
  if (side.empty()) return std::nullopt;
  std::vector<double> times;
  std::vector<Moment> in_order = side;
  std::ranges::sort(in_order, {}, &Moment::written_s);
  const double pace =
      side.size() >= kLeastForOwnPace ? UsualPace(in_order).value_or(usual_pace) : usual_pace;
  // One of two anchors that was itself late would pass half of that on.
  side.resize(side.size() >= kMostAnchors ? kMostAnchors : 1);
  for (const Moment& anchor : side)
    times.push_back(anchor.played_s + pace * (written_s - anchor.written_s));
  return MiddleOf(times);
}

}  // namespace

std::optional<double> UsualPace(std::span<const Moment> moments) {
  std::vector<double> paces;
  for (size_t i = 1; i < moments.size(); ++i) {
    const double written_s = moments[i].written_s - moments[i - 1].written_s;
    if (written_s > 0) paces.push_back((moments[i].played_s - moments[i - 1].played_s) / written_s);
  }
  return paces.empty() ? std::nullopt : std::optional(MiddleOf(paces));
}

std::optional<double> DueTime(std::span<const Moment> moments, size_t own) {
  constexpr size_t kNeighbours = 6;
  constexpr size_t kLeastMoments = 3;
  constexpr double kSidesAgreeS = 0.06;
  size_t first = own;
  size_t last = own;
  while (first > 0 && own - first < kNeighbours &&
         moments[first - 1].written_s < moments[first].written_s)
    --first;
  while (last + 1 < moments.size() && last - own < kNeighbours &&
         moments[last].written_s < moments[last + 1].written_s)
    ++last;
  const std::span<const Moment> near = moments.subspan(first, last + 1 - first);
  const std::optional<double> pace = UsualPace(near);
  if (!pace || near.size() < kLeastMoments) return std::nullopt;
  const auto [written_s, played_s] = moments[own];
  const std::optional<double> before =
      DueBy({near.rend() - static_cast<int64_t>(own - first), near.rend()}, written_s, *pace);
  const std::optional<double> after =
      DueBy({near.end() - static_cast<int64_t>(last - own), near.end()}, written_s, *pace);
  if (!before || !after) return before ? before : after;
  if (std::abs(*before - *after) < kSidesAgreeS) return (*before + *after) / 2;
  return std::abs(*before - played_s) < std::abs(*after - played_s) ? before : after;
}

}  // namespace timbrel
