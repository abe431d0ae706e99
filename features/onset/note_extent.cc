#include "features/onset/note_extent.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "features/math/products.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

// A note's onset, its end and the start of its loud part each lie where its power crosses a share
// of its top, or a multiple of the noise if that is higher.
constexpr float kOnsetRange = 2.5e-3F;  // 26 dB
constexpr float kOnsetOverNoise = 4;
constexpr float kEndRange = 1e-4F;  // 40 dB
constexpr float kEndOverNoise = 2;
constexpr float kRiseRange = 0.02F;  // 17 dB
constexpr float kRiseOverNoise = 16;
// A frame belongs to another sound if the harmonics' share of its power is under this part of their
// usual share.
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
    // A bin counts for less the more of it is noise, because a drowned harmonic tells nothing.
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

  // Walks from the frame `from` in steps of `step`, and returns the last frame that is the sound's
  // own and over `threshold`. The walk crosses up to `max_quiet` quiet frames in a row, and up to
  // `max_foreign` frames of another sound.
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
  // Vibrato and stiff strings move a harmonic by up to this share of its frequency.
  constexpr float kWaverShare = 0.04F;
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
  constexpr int kPauseFrames = 2;  // More quiet frames than this separate two sounds.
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
