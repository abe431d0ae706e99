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
constexpr size_t kLoudFramesPerOtherFrame = 5;
constexpr float kLoudFrameRange = 40;  // A frame within 16 dB of the loudest block is loud.

// Measures each block's power as its variance, so that a DC offset counts for nothing.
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

// Counts the sudden rises in `powers` that come near to `top`, the loudest block, and last.
int CountAttacks(const std::vector<float>& powers, float top) {
  constexpr float kLeastRise = 16;  // 12 dB over the two blocks before.
  // The least power, as a share of `top`: of a clip that starts within its first attack, of a later
  // attack, and of that attack two blocks on.
  constexpr float kLeastOpeningShare = 1.0F / 16;
  constexpr float kLeastAttackShare = 1.0F / 8;
  constexpr float kLeastLastingShare = 1.0F / 32;
  constexpr size_t kBlocksBetweenAttacks = 6;
  int attacks = std::max(powers[0], powers[1]) > kLeastOpeningShare * top ? 1 : 0;
  for (size_t b = attacks > 0 ? kBlocksBetweenAttacks : 1; b + 3 < powers.size(); ++b) {
    const float before = std::max(powers[b - 1], powers[b - std::min<size_t>(b, 2)]);
    if (powers[b + 1] < kLeastAttackShare * top || powers[b + 3] < kLeastLastingShare * top ||
        powers[b + 1] < kLeastRise * before)
      continue;
    ++attacks;
    b += kBlocksBetweenAttacks;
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
    if (outside &&
        std::ranges::min(std::span(powers).subspan(b, kBlocksPerFrame)) > top / kLoudFrameRange)
      loud.push_back(b * kSurveyBlock);
  }
  const size_t count = std::min(kMaxOtherFrames, (loud.size() + 3) / kLoudFramesPerOtherFrame);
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
