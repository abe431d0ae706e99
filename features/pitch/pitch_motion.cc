#include "features/pitch/pitch_motion.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "features/math/products.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr double kMotionLowestHz = 100;
constexpr float kMotionCellCents = 20;
constexpr int kMotionCells = 338;  // Up to 5 kHz.
constexpr int kWidestStepCells = 5;

// The slope of the spectrum's fourth root along the logarithmic axis, at a length of 1. The root
// lets weak partials count, and the slope takes out the spectral envelope, which does not move. It
// spans several cells, or the corners at the FFT's bins, which stay put, would hide small steps.
std::vector<float> RipplesOf(std::span<const float> power, std::span<const float> bins) {
  constexpr std::array kSlopeTaps = {-1.0F, -1.0F, -1.0F, -1.0F, 1.0F, 1.0F, 1.0F, 1.0F};
  std::vector<float> roots(power.begin(), power.end());
  SquareRoots(roots);
  SquareRoots(roots);
  std::vector<float> cells;
  for (const float bin : bins) {
    const auto below = static_cast<size_t>(bin);
    cells.push_back(std::lerp(roots[below], roots[below + 1], bin - static_cast<float>(below)));
  }
  std::vector<float> slopes(cells.size() - kSlopeTaps.size() + 1);
  AddCorrelation(cells.data(), kSlopeTaps, slopes);
  const float length = std::sqrt(DotOf(slopes, slopes)) + 1e-20F;
  for (float& slope : slopes) slope /= length;
  return slopes;
}

}  // namespace

PitchMotion MeasurePitchMotion(const Matrix& power, const FrameLayout& layout, int first,
                               int count) {
  constexpr float kLeastLikeness = 0.7F;
  std::vector<float> bins(kMotionCells);
  for (int i = 0; i < kMotionCells; ++i)
    bins[i] = static_cast<float>(kMotionLowestHz * std::exp2(i * double{kMotionCellCents} / 1200) /
                                 layout.bin_hz());
  PitchMotion motion;
  std::vector<float> before = RipplesOf(power.row(first), bins);
  for (int n = first + 1; n <= first + count; ++n) {
    std::vector<float> now = RipplesOf(power.row(n), bins);
    const auto middle =
        std::span(before).first(before.size() - kWidestStepCells).subspan(kWidestStepCells);
    std::array<float, 2 * kWidestStepCells + 1> fits{};
    for (size_t step = 0; step < fits.size(); ++step)
      fits[step] = DotOf(middle, std::span(now).subspan(step));
    // A parabola through the best step and its neighbours gives the fraction of a cell.
    const auto best = std::max_element(fits.begin() + 1, fits.end() - 1) - fits.begin();
    const float curve = fits[best - 1] - 2 * fits[best] + fits[best + 1];
    const float fraction =
        curve < 0 ? std::clamp((fits[best - 1] - fits[best + 1]) / (2 * curve), -1.0F, 1.0F) : 0;
    const float cells = static_cast<float>(best - kWidestStepCells) + fraction;
    motion.cents.push_back(fits[best] > kLeastLikeness ? cells * kMotionCellCents : 0);
    motion.likeness.push_back(fits[best]);
    before = std::move(now);
  }
  return motion;
}

}  // namespace timbrel
