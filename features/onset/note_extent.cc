#include "features/onset/note_extent.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "features/math/products.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr float kOnsetRange = 2.5e-3F;  // A note begins 26 dB under its top,
constexpr float kEndRange = 1e-4F;      // and ends 40 dB under it,
constexpr float kOnsetOverNoise = 4;    // or this far over the noise.
constexpr float kEndOverNoise = 2;
constexpr float kRiseRange = 0.02F;  // Its loud part begins 17 dB under the top.
constexpr float kRiseOverNoise = 16;
// A frame is another sound's if the harmonics have under this part of their usual share of it.
constexpr float kLeastOwnShare = 0.25F;

// The level of a sound's own harmonics, frame by frame.
class HarmonicLevel {
 public:
  // `weights` is the sound's HarmonicMask().
  HarmonicLevel(const Matrix& power, const FoundSound& sound, std::vector<float> weights,
                std::span<const float> noise) {
    constexpr float kHalfWeightOverNoise = 10;
    std::vector<float> band(weights.size());  // Every bin from the first harmonic up.
    std::fill(band.begin() + (std::ranges::find(weights, 1.0F) - weights.begin()), band.end(),
              1.0F);
    const std::vector<float> own = MeanSpectrum(power, sound.first, sound.end);
    // A harmonic that the noise drowns tells nothing.
    for (size_t k = 0; k < noise.size(); ++k)
      weights[k] *= own[k] / (own[k] + kHalfWeightOverNoise * noise[k] + 1e-30F);
    noise_ = DotOf(noise, weights);
    band_noise_ = DotOf(noise, band);
    share_ = DotOf(own, weights) / (DotOf(own, band) + 1e-30F);
    levels_ = RowDots(power, weights);
    band_levels_ = RowDots(power, band);
  }

  float At(int n) const { return levels_[n]; }
  bool IsOwn(int n) const {
    return At(n) >= kLeastOwnShare * share_ * (band_levels_[n] - kOnsetOverNoise * band_noise_);
  }
  float noise() const { return noise_; }

  // The last frame from `from` on, in steps of `step`, that is the sound's own and over
  // `threshold`. The walk crosses so many quiet frames, and so many of another sound.
  int WalkToEdge(int from, int step, float threshold, int max_quiet, int max_foreign) const {
    int edge = from;
    int quiet = 0;
    int foreign = 0;
    for (int n = from + step;
         n >= 0 && n < std::ssize(levels_) && quiet <= max_quiet && foreign <= max_foreign;
         n += step) {
      if (At(n) <= threshold) {
        ++quiet;
      } else if (!IsOwn(n)) {
        ++foreign;
      } else {
        edge = n;
        quiet = foreign = 0;
      }
    }
    return edge;
  }

 private:
  std::vector<float> levels_;
  std::vector<float> band_levels_;
  float noise_;
  float band_noise_;
  float share_;
};

}  // namespace

std::vector<float> HarmonicMask(double f0_hz, const FrameLayout& layout) {
  constexpr float kMainLobeBins = 2;
  constexpr float kWaverShare = 0.04F;  // Of the frequency: vibrato, and stiff strings.
  constexpr int kFirstBinOverRumble = 2;
  std::vector<float> mask(layout.num_bins());
  const float f0 = f0_hz > 0 ? static_cast<float>(f0_hz / layout.bin_hz()) : 1;
  for (int k = kFirstBinOverRumble; k < std::ssize(mask); ++k) {
    const auto bin = static_cast<float>(k);
    const float harmonic = f0 * static_cast<float>(std::max(1, static_cast<int>(bin / f0 + 0.5F)));
    mask[k] = std::abs(bin - harmonic) <= std::max(kMainLobeBins, kWaverShare * harmonic) ? 1 : 0;
  }
  return mask;
}

FoundSound FollowHarmonics(const Matrix& power, const FoundSound& sound, double f0_hz,
                           const LeadNoise& noise, int sample_rate_hz) {
  constexpr float kMostThresholdShare = 0.25F;
  constexpr int kPauseFrames = 2;  // More than this separates two sounds.
  constexpr int kInterruptionFrames = 10;
  const HarmonicLevel level(power, sound, HarmonicMask(f0_hz, kSearchLayout.At(sample_rate_hz)),
                            noise.before);
  int peak = sound.first;
  float top = 0;
  for (int n = sound.first; n < sound.end; ++n) {
    const float own = level.At(n);
    if (own > top && level.IsOwn(n)) std::tie(peak, top) = std::pair(n, own);
  }
  const auto threshold = [&](float range, float over_noise) {
    return std::clamp(over_noise * level.noise(), range * top, kMostThresholdShare * top);
  };
  // The noise may cross a low threshold by chance, so only the loud part may hold a pause.
  const int rise =
      level.WalkToEdge(peak, -1, threshold(kRiseRange, kRiseOverNoise), kPauseFrames, 1);
  return {level.WalkToEdge(rise, -1, threshold(kOnsetRange, kOnsetOverNoise), 0, 0),
          level.WalkToEdge(peak, 1, threshold(kEndRange, noise.goes_on ? kEndOverNoise : 0),
                           kPauseFrames, kInterruptionFrames) +
              1,
          sound.prominence};
}

}  // namespace timbrel
