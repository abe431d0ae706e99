#include "models/transcription/dropouts.h"

#include <algorithm>
#include <limits>
#include <numeric>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

// A gap is found in whole blocks. The blocks beside it are partly lost, or ring from resampling.
constexpr size_t kDropoutBlock = 16;
constexpr size_t kEdge = 2 * kDropoutBlock;
constexpr size_t kLongestGap = 14 * kDropoutBlock;
// The sound is judged and matched over this many samples on either side.
constexpr size_t kSide = 128;
constexpr size_t kLongestPeriod = 500;
constexpr float kMostPowerInGap = 3e-4F;  // As a share of that beside it.
// The sides have at least this share of the power of a longer stretch before.
constexpr float kLeastPowerBeside = 0.25F;
constexpr size_t kBefore = 4 * kSide;

void Conceal(std::span<float> samples, size_t first, size_t end) {
  const auto mismatch = [&](size_t at, size_t lag) {
    return std::transform_reduce(&samples[at], &samples[at + kSide], &samples[at - lag], 0.0F,
                                 std::plus(), [](float a, float b) { return (a - b) * (a - b); });
  };
  const size_t shortest = end - first + kSide;
  std::pair<float, size_t> best(std::numeric_limits<float>::infinity(), 0);
  for (size_t lag = shortest; lag < shortest + kLongestPeriod && lag + kSide <= first; ++lag)
    best = std::min(best, {mismatch(first - kSide, lag) + mismatch(end, lag), lag});
  for (size_t i = first; i < end; ++i) samples[i] = samples[i - best.second];
}

}  // namespace

std::vector<float> WithoutDropouts(std::span<const float> clip) {
  std::vector<float> samples(clip.begin(), clip.end());
  const auto power = [&](size_t first, size_t length) {
    const std::span<const float> part = clip.subspan(first, length);
    return DotOf(part, part) / static_cast<float>(length);
  };
  for (size_t first = kBefore; first + kLongestGap + kEdge + kSide < clip.size();
       first += kDropoutBlock) {
    const float silent = kMostPowerInGap * power(first - kSide, kSide);
    size_t end = first;
    while (end < first + kLongestGap && power(end, kDropoutBlock) < silent) end += kDropoutBlock;
    if (end == first) continue;
    // Between two notes, the first fades out and the second builds up. A dropout has neither.
    if (std::min(power(first - kSide, kSide), power(end, kSide)) >
        kLeastPowerBeside * power(first - kBefore, kBefore))
      Conceal(samples, first - kEdge, end + kEdge);
    first = end + kSide;
  }
  return samples;
}

}  // namespace timbrel
