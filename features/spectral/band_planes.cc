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

std::vector<float> BandPlanes::Fit(const Matrix& summaries, int first, int last) const {
  const int count = last - first + 1;
  std::vector<float> planes;
  std::vector<float> offsets;
  for (int i = 0; i < num_bands(); ++i) {
    float slope = 0;
    float moment = 0;
    float offset = 0;
    for (int n = first; n <= last; ++n) {
      slope += summaries(n, 2 * i);
      moment += static_cast<float>(2 * n - first - last) / 2 * summaries(n, 2 * i + 1);
      offset += summaries(n, 2 * i + 1);
    }
    offsets.push_back(offset / static_cast<float>(count));
    planes.insert(planes.end(), {slope / static_cast<float>(count),
                                 moment / (SpreadOfPoints(count) * hop_s_), offsets.back()});
  }
  std::partial_sort(offsets.begin(), offsets.begin() + 2, offsets.end(), std::greater());
  planes.insert(planes.end(), {offsets[0], offsets[1]});
  return planes;
}

}  // namespace timbrel
