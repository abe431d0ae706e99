#include "features/spectral/band_planes.h"

#include <algorithm>
#include <cmath>
#include <functional>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

// The sum of the squared distances of `count` evenly spaced points from their centre; 1 for one
// point, whose slope is then 0.
float SpreadOfPoints(int count) {
  const auto n = static_cast<float>(count);
  return count < 2 ? 1 : n * (n * n - 1) / 12;
}

}  // namespace

BandPlanes::BandPlanes(std::span<const double> edges_hz, double bin_hz, double hop_s)
    : bin_hz_(static_cast<float>(bin_hz)), hop_s_(static_cast<float>(hop_s)) {
  for (size_t i = 0; i + 1 < edges_hz.size(); ++i) {
    const int first = static_cast<int>(std::ceil(edges_hz[i] / bin_hz));
    const int end = static_cast<int>(std::ceil(edges_hz[i + 1] / bin_hz));
    bands_.push_back({first, std::max(1, end - first)});
  }
}

void BandPlanes::Summarise(std::span<const float> decibels, std::span<float> summary) const {
  for (size_t i = 0; i < bands_.size(); ++i) {
    const int count = bands_[i].num_bins;
    const auto [sum, moment, second] = IndexMoments(decibels.subspan(bands_[i].first_bin, count),
                                                    static_cast<float>(count - 1) / 2);
    summary[2 * i] = moment / (SpreadOfPoints(count) * bin_hz_);
    summary[2 * i + 1] = sum / static_cast<float>(count);
  }
}

void BandPlanes::Run::Add(std::span<const float> decibels) {
  AddScaled(decibels.data(), 1, sums_);
  AddScaled(decibels.data(), static_cast<float>(count_++), moments_);
}

std::vector<float> BandPlanes::FitRun(const Run& run) const {
  std::vector<float> centred = run.moments_;
  AddScaled(run.sums_.data(), -static_cast<float>(run.count_ - 1) / 2, centred);
  std::vector<float> sums(2 * bands_.size());
  std::vector<float> moments(sums.size());
  Summarise(run.sums_, sums);
  Summarise(centred, moments);
  return FitSums(sums, moments, run.count_);
}

std::vector<float> BandPlanes::Fit(const Matrix& summaries, int first, int last) const {
  std::vector<float> sums(2 * bands_.size());
  std::vector<float> moments(sums.size());
  for (int n = first; n <= last; ++n) {
    AddScaled(summaries.row(n).data(), 1, sums);
    AddScaled(summaries.row(n).data(), static_cast<float>(2 * n - first - last) / 2, moments);
  }
  return FitSums(sums, moments, last - first + 1);
}

std::vector<float> BandPlanes::FitSums(std::span<const float> sums, std::span<const float> moments,
                                       int count) const {
  std::vector<float> planes;
  std::vector<float> offsets;
  for (size_t i = 0; i < bands_.size(); ++i) {
    offsets.push_back(sums[2 * i + 1] / static_cast<float>(count));
    planes.insert(planes.end(),
                  {sums[2 * i] / static_cast<float>(count),
                   moments[2 * i + 1] / (SpreadOfPoints(count) * hop_s_), offsets.back()});
  }
  std::partial_sort(offsets.begin(), offsets.begin() + 2, offsets.end(), std::greater());
  planes.insert(planes.end(), {offsets[0], offsets[1]});
  return planes;
}

}  // namespace timbrel
