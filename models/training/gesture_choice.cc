#include "models/training/gesture_choice.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

namespace timbrel {
namespace {

// Of each feature, over some clips' windows.
struct FeatureMoments {
  void Add(std::span<const float> row) {
    sums.resize(row.size());
    squares.resize(row.size());
    for (size_t c = 0; c < row.size(); ++c) {
      sums[c] += row[c];
      squares[c] += double{row[c]} * row[c];
    }
    ++count;
  }
  double Mean(size_t c) const { return sums[c] / count; }
  double Variance(size_t c) const { return std::max(0.0, squares[c] / count - Mean(c) * Mean(c)); }

  std::vector<double> sums;
  std::vector<double> squares;
  int count = 0;
};

// The mean correlation ratio of the features from `first` to `end` that best tell two labels apart.
double Separation(const FeatureMoments& a, const FeatureMoments& b, size_t first, size_t end) {
  constexpr int kBestFeatures = 5;
  constexpr double kLeastVariance = 1e-6;
  std::vector<double> ratios(std::max<size_t>(end - first, kBestFeatures));
  for (size_t c = first; c < end; ++c) {
    const double between = std::pow((a.Mean(c) - b.Mean(c)) / 2, 2);
    ratios[c - first] =
        std::sqrt(between / (between + (a.Variance(c) + b.Variance(c)) / 2 + kLeastVariance));
  }
  std::ranges::nth_element(ratios, ratios.begin() + kBestFeatures - 1, std::greater());
  return std::reduce(ratios.begin(), ratios.begin() + kBestFeatures) / kBestFeatures;
}

}  // namespace

bool LabelsDifferInGesture(std::span<const HeadExample> examples, int num_gesture_features) {
  constexpr double kClearLead = 0.05;
  std::map<std::string, FeatureMoments> labels;
  for (const HeadExample& example : examples) {
    const Matrix& windows = *example.takes[0];
    for (int w = 0; w < windows.rows(); ++w) labels[example.label].Add(windows.row(w));
  }
  double lead = 0;
  for (const auto& [label, own] : labels) {
    const size_t width = own.sums.size();
    const size_t timbre_width = width - num_gesture_features;
    double least_in_timbre = std::numeric_limits<double>::max();
    const FeatureMoments* nearest = nullptr;
    for (const auto& [other, rival] : labels) {
      const double in_timbre = Separation(own, rival, 0, timbre_width);
      if (other == label || in_timbre >= least_in_timbre) continue;
      least_in_timbre = in_timbre;
      nearest = &rival;
    }
    if (nearest != nullptr)
      lead += Separation(own, *nearest, timbre_width, width) - least_in_timbre;
  }
  return lead > kClearLead * static_cast<double>(labels.size());
}

}  // namespace timbrel
