#include "features/onset/noise_discount.h"

#include <algorithm>
#include <cmath>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr int kLeastNoiseFrames = 5;
constexpr int kMostNoiseFrames = 48;
// Bounds on the power before a sound, over the sound's own. Under the first there is no noise worth
// taking out, and over the second the frames hold the sound's own beginning.
constexpr float kFaintNoiseShare = 1e-5F;
constexpr float kOwnBeginningShare = 0.8F;

// The mean of the frames from `first` up to `end`, without those of a click or a cough. Empty if
// too few are left.
std::vector<float> SteadySpectrum(const Matrix& power, int first, int end) {
  constexpr float kMostOverUsual = 3;
  constexpr float kMostUsualOverLatest = 4;
  constexpr int kLatestFrames = 4;
  std::vector<float> levels;
  for (int n = first; n <= end; ++n) levels.push_back(SumOf(power.row(n)));
  std::vector<float> sorted = levels;
  std::ranges::sort(sorted);
  // The usual level is held near that of the last frames, because a sound that has died away before
  // this one begins is not its background.
  const float usual =
      std::min(sorted[sorted.size() / 2],
               kMostUsualOverLatest * std::ranges::min(std::span(levels).last(kLatestFrames)));
  std::vector<int> steady;
  for (int n = first; n < end; ++n) {
    if (levels[n - first] <= kMostOverUsual * usual) steady.push_back(n);
  }
  if (steady.size() < kLeastNoiseFrames) return {};
  const std::vector<float> mean = MeanOfFrames(power, steady);
  std::vector<float> smooth = mean;
  for (size_t k = 1; k + 1 < mean.size(); ++k)
    smooth[k] = (mean[k - 1] + 2 * mean[k] + mean[k + 1]) / 4;
  return smooth;
}

// Whether two power spectra have their peaks in the same bins.
bool HaveSamePartials(std::span<const float> a, std::span<const float> b) {
  constexpr float kLeastCosine = 0.6F;
  constexpr size_t kSide = 3;
  const auto peaks = [](std::span<const float> power) {
    std::vector<float> magnitude(power.begin(), power.end());
    SquareRoots(magnitude);
    std::vector<float> heights(power.size());
    for (size_t k = kSide; k + kSide < power.size(); ++k)
      heights[k] = magnitude[k] - (magnitude[k - kSide] + magnitude[k + kSide]) / 2;
    return heights;
  };
  const std::vector<float> x = peaks(a);
  const std::vector<float> y = peaks(b);
  return DotOf(x, y) > kLeastCosine * std::sqrt(DotOf(x, x)) * std::sqrt(DotOf(y, y));
}

// Whether the noise can still be under the sound: it has stopped if the sound is far quieter than
// the noise in a quarter of the bins.
bool GoesOnUnder(std::span<const float> noise, std::span<const float> sound) {
  constexpr float kStoppedShare = 0.1F;
  constexpr int kMostStoppedBinsOneIn = 4;
  int stopped = 0;
  for (size_t k = 0; k < noise.size(); ++k) stopped += sound[k] < kStoppedShare * noise[k] ? 1 : 0;
  return stopped * kMostStoppedBinsOneIn < std::ssize(noise);
}

}  // namespace

LeadNoise MeasureLeadNoise(const Matrix& power, const FoundSound& sound) {
  const int end = sound.first - 2;  // The two frames before the sound already overlap its onset.
  const int first = std::max(1, end - kMostNoiseFrames);
  if (end - first < kLeastNoiseFrames) return {};
  std::vector<float> noise = SteadySpectrum(power, first, end);
  const std::vector<float> own = MeanSpectrum(power, sound.first, sound.end);
  const float share = SumOf(noise) / (SumOf(own) + 1e-30F);
  if (share <= kFaintNoiseShare || share > kOwnBeginningShare) return {};
  if (HaveSamePartials(noise, own)) return {};
  const bool goes_on = GoesOnUnder(noise, own);
  return {std::move(noise), goes_on, share};
}

std::vector<float> DiscountNoise(std::span<const float> samples, std::span<const float> noise) {
  constexpr float kOverSubtraction = 2;
  constexpr float kLeastPowerGain = 0.02F;
  constexpr int kHop = kSearchLayout.hop_length;
  if (noise.empty()) return {samples.begin(), samples.end()};
  // Hann windows at half their length sum to 1, so the frames need no second window.
  static const Stft kStft = *Stft::Create(kSearchLayout);
  RealFft::Buffer buffer(kStft.fft());
  const int frames = CountFrames(samples.size(), kHop) + 1;
  std::vector<float> sum(static_cast<size_t>(frames + 1) * kHop);
  std::vector<float> power(noise.size());
  std::vector<float> gains(noise.size());
  for (int n = 0; n < frames; ++n) {
    kStft.Transform(samples, int64_t{n} * kHop, buffer);
    buffer.Power(power);
#pragma omp simd
    for (size_t k = 1; k < power.size() - 1; ++k) {
      // The level is smoothed over three bins, or single bins of the noise would pass as short
      // tones.
      const float level = (power[k - 1] + 2 * power[k] + power[k + 1]) / 4 + 1e-30F;
      const float gain = 1 - kOverSubtraction * noise[k] / level;
      gains[k] = gain > kLeastPowerGain ? gain : kLeastPowerGain;
    }
    SquareRoots(gains);
    const std::span<std::complex<float>> bins = buffer.spectrum();
    for (size_t k = 0; k < bins.size(); ++k) bins[k] *= gains[k];
    kStft.fft().Inverse(buffer);
    AddScaled(buffer.signal().data(), 1.0F / kSearchLayout.fft_length,
              std::span(sum).subspan(static_cast<size_t>(n) * kHop, kSearchLayout.fft_length));
  }
  return {sum.begin() + kHop, sum.begin() + kHop + std::ssize(samples)};
}

std::vector<float> SamplesForPitch(const FoundSound& sound, std::span<const float> clip,
                                   const LeadNoise& noise, size_t max_samples) {
  constexpr size_t kHop = kSearchLayout.hop_length;
  constexpr float kMisleadingShare = 0.05F;
  // Even a faint hum misleads for a sound shorter than this, because the hum outlasts it.
  constexpr size_t kShortSamples = 16 * kHop;
  constexpr size_t kLeastSamples = 4 * kHop;
  const size_t start = std::min(sound.first * kHop, clip.size() - std::min(clip.size(), kHop));
  const size_t length = std::clamp((sound.end - sound.first) * kHop, kLeastSamples, max_samples);
  return DiscountNoise(clip.subspan(start, std::min(length, clip.size() - start)),
                       noise.share > kMisleadingShare || length < kShortSamples
                           ? noise.under()
                           : std::span<const float>());
}

}  // namespace timbrel
