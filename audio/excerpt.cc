#include "audio/excerpt.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "audio/sums.h"

namespace timbrel {
namespace {

constexpr size_t kBlock = 64;
constexpr size_t kSmoothingBlocks = 8;  // About one period of the lowest note.
constexpr size_t kGapBlocks = 20;       // A quiet stretch of 80 ms separates two sounds.

float MeanOf(std::span<const float> samples) {
  constexpr size_t kPart = 16 * kBlock;  // A longer sum of floats would lose digits.
  double sum = 0;
  for (size_t first = 0; first < samples.size(); first += kPart)
    sum += SumOfTerms(std::min(kPart, samples.size() - first),
                      [&](size_t i) { return samples[first + i]; });
  return static_cast<float>(sum / static_cast<double>(samples.size()));
}

// In lanes, which the compiler vectorises, unlike a single running minimum.
float RangeOf(std::span<const float> samples) {
  constexpr size_t kWidth = 16;
  std::array<float, kWidth> lows;
  lows.fill(samples[0]);
  std::array<float, kWidth> highs = lows;
  const auto take = [&](size_t lane, float sample) {
    lows[lane] = lows[lane] < sample ? lows[lane] : sample;
    highs[lane] = highs[lane] > sample ? highs[lane] : sample;
  };
  size_t i = 0;
  for (; i + kWidth <= samples.size(); i += kWidth) {
#pragma omp simd
    for (size_t lane = 0; lane < kWidth; ++lane) take(lane, samples[i + lane]);
  }
  for (; i < samples.size(); ++i) take(0, samples[i]);
  return std::ranges::max(highs) - std::ranges::min(lows);
}

// Element i is the mean of the blocks from i on, so it rises before a sound does.
std::vector<float> LookAhead(const std::vector<float>& powers) {
  const size_t width = std::min(kSmoothingBlocks, powers.size());
  std::vector<float> smooth(powers.size() - width + 1);
  for (size_t shift = 0; shift < width; ++shift) {
    for (size_t i = 0; i < smooth.size(); ++i)
      smooth[i] += powers[i + shift] / static_cast<float>(width);
  }
  return smooth;
}

// Walks from the peak by `step` to the last block of its sound: the last above `threshold`
// before a gap.
size_t WalkToEdge(const std::vector<float>& smooth, size_t peak, int step, float threshold) {
  size_t edge = peak;
  for (size_t i = peak, quiet = 0; i < smooth.size() && quiet < kGapBlocks; i += step) {
    quiet = smooth[i] > threshold ? 0 : quiet + 1;
    if (quiet == 0) edge = i;
  }
  return edge;
}

std::optional<TrimmedClip> Trim(std::span<const float> clip, bool keep_first_sample) {
  if (clip.empty()) return std::nullopt;
  const float tolerance = 1e-4F * RangeOf(clip);
  size_t lead = 0;
  size_t tail = clip.size();
  while (lead < tail && std::abs(clip[lead] - clip.front()) <= tolerance) ++lead;
  while (lead + 1 < tail && std::abs(clip[tail - 1] - clip.back()) <= tolerance) --tail;
  if (lead == tail) return std::nullopt;
  // One sample is no silence: it stays, as it would after some.
  if (keep_first_sample && lead == 1 && std::abs(clip.front()) > tolerance) lead = 0;
  std::vector<float> sound(clip.data() + lead, clip.data() + tail);
  const float offset = sound.size() < kBlock ? clip.front() : MeanOf(sound);
  for (float& sample : sound) sample -= offset;
  return TrimmedClip{lead, std::move(sound)};
}

}  // namespace

std::span<const float> SamplesBetween(std::span<const float> clip, int sample_rate_hz,
                                      double start_s, double end_s) {
  const auto index_at = [&](double time_s) {
    return std::min(clip.size(), static_cast<size_t>(std::max(0.0, time_s) * sample_rate_hz));
  };
  return clip.first(index_at(std::max(start_s, end_s))).subspan(index_at(start_s));
}

std::vector<float> BlockPowers(std::span<const float> samples, size_t block_size) {
  std::vector<float> powers((samples.size() + block_size - 1) / block_size);
  for (size_t b = 0; b < powers.size(); ++b) {
    const std::span<const float> rest = samples.subspan(b * block_size);
    powers[b] =
        Energy(rest.first(std::min(block_size, rest.size()))) / static_cast<float>(block_size);
  }
  return powers;
}

std::optional<TrimmedClip> TrimClip(std::span<const float> clip) {
  return Trim(clip, /*keep_first_sample=*/true);
}

float PeakPower(std::span<const float> samples) {
  constexpr size_t kHalf = kBlock * kSmoothingBlocks / 2;
  const std::vector<float> halves = BlockPowers(samples, kHalf);
  float top = 0;
  for (size_t i = 0; i < halves.size(); ++i)
    top = std::max(top, halves[i] + (i > 0 ? halves[i - 1] : 0));
  // A shorter clip is its own stretch.
  return top * kHalf / static_cast<float>(std::clamp(samples.size(), kBlock, 2 * kHalf));
}

std::optional<Excerpt> FindExcerpt(std::span<const float> clip, size_t max_samples) {
  const std::optional<TrimmedClip> trimmed = Trim(clip, /*keep_first_sample=*/false);
  if (!trimmed) return std::nullopt;
  const auto& [lead, sound] = *trimmed;

  const std::vector<float> smooth = LookAhead(BlockPowers(sound, kBlock));
  const size_t peak = std::ranges::max_element(smooth) - smooth.begin();
  const float top = smooth[peak];
  if (top < kSilentPower) return std::nullopt;

  // The sound starts 30 dB under its peak, or just above the noise in front of it.
  const float noise = *std::min_element(smooth.data(), smooth.data() + peak + 1);
  const float onset_power = std::clamp(2 * noise, 1e-3F * top, 0.1F * top);
  const size_t first = WalkToEdge(smooth, peak, -1, onset_power);
  const size_t last = WalkToEdge(smooth, peak, 1, 1e-4F * top);
  const size_t end = std::min(sound.size(), (last + kSmoothingBlocks) * kBlock);
  // Within that block's look-ahead, it starts at the first sample that stands out.
  const std::span<const float> rise = std::span(sound).subspan(
      first * kBlock, std::min(end - first * kBlock, kSmoothingBlocks * kBlock));
  const auto magnitude = [](float x) { return std::abs(x); };
  const float crest = std::abs(std::ranges::max(rise, {}, magnitude));
  const float amplitude =
      std::clamp(first == 0 ? 0.05F * std::sqrt(top) : 3 * std::sqrt(onset_power), 0.04F * crest,
                 0.8F * crest);
  const size_t onset =
      first * kBlock +
      (std::ranges::find_if(rise, [&](float x) { return magnitude(x) >= amplitude; }) -
       rise.begin());

  Excerpt excerpt{.onset = lead + onset};
  excerpt.samples.assign(sound.data() + onset, sound.data() + std::min(end, onset + max_samples));
  const float gain = 1 / std::sqrt(top);
  for (float& sample : excerpt.samples) sample *= gain;
  return excerpt;
}

}  // namespace timbrel
