#include "features/onset/clip_survey.h"

#include <algorithm>
#include <numeric>

#include "audio/sums.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr size_t kSurveyBlock = 512;
constexpr size_t kBlocksPerFrame = 4;
constexpr size_t kMaxOtherFrames = 6;

// Variances, so that a DC offset counts for nothing.
std::vector<float> BlockVariances(std::span<const float> clip) {
  std::vector<float> variances(clip.size() / kSurveyBlock);
  for (size_t b = 0; b < variances.size(); ++b) {
    const float* block = &clip[b * kSurveyBlock];
    const auto centred = [&](size_t i) { return block[i] - block[0]; };
    const float sum = SumOfTerms(kSurveyBlock, centred);
    const float squares =
        SumOfTerms(kSurveyBlock, [&](size_t i) { return centred(i) * centred(i); });
    variances[b] = (squares - sum * sum / kSurveyBlock) / kSurveyBlock;
  }
  return variances;
}

// An attack is 12 dB over the two blocks before it, lasts, and comes 200 ms after the last one.
int CountAttacks(const std::vector<float>& powers, float top) {
  int attacks = powers[0] > top / 16 || powers[1] > top / 16 ? 1 : 0;
  for (size_t b = attacks > 0 ? 6 : 1; b + 3 < powers.size(); ++b) {
    const float before = std::max(powers[b - 1], powers[b - std::min<size_t>(b, 2)]);
    if (powers[b + 1] < top / 8 || powers[b + 3] < top / 32 || powers[b + 1] < 16 * before)
      continue;
    ++attacks;
    b += 6;
  }
  return attacks;
}

}  // namespace

ClipSurvey SurveyClip(std::span<const float> clip, size_t excerpt_start, size_t excerpt_length) {
  const std::vector<float> powers = BlockVariances(clip);
  if (powers.size() < 2 * kBlocksPerFrame) return {};
  const float top = MaxOf(powers);
  ClipSurvey survey{.num_attacks = CountAttacks(powers, top)};
  std::vector<size_t> loud;
  for (size_t b = 0; b + kBlocksPerFrame <= powers.size(); b += kBlocksPerFrame) {
    const bool outside = (b + kBlocksPerFrame) * kSurveyBlock <= excerpt_start ||
                         b * kSurveyBlock >= excerpt_start + excerpt_length;
    if (outside && std::ranges::min(std::span(powers).subspan(b, kBlocksPerFrame)) > top / 40)
      loud.push_back(b * kSurveyBlock);
  }
  const size_t count = std::min(kMaxOtherFrames, (loud.size() + 3) / 5);
  for (size_t i = 0; i < count; ++i) {
    const std::span<const float> frame =
        clip.subspan(loud[loud.size() * (2 * i + 1) / (2 * count)], kBlocksPerFrame * kSurveyBlock);
    const float offset = std::reduce(frame.begin(), frame.end()) / static_cast<float>(frame.size());
    for (float& sample : survey.other_frames.emplace_back(frame.begin(), frame.end()))
      sample -= offset;
  }
  return survey;
}

}  // namespace timbrel
