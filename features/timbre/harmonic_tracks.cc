#include "features/timbre/harmonic_tracks.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

struct BinPeak {
  float bin;
  float power;
};

BinPeak HighestBetween(std::span<const float> power, float low_bin, float high_bin) {
  const int top = static_cast<int>(power.size()) - 2;
  const int first = std::clamp(static_cast<int>(low_bin + 0.5F), 1, top);
  const int last = std::clamp(static_cast<int>(high_bin + 0.5F), first, top);
  int k = first;
  float highest = power[k];
  for (int i = first + 1; i <= last; ++i) {
    k = power[i] > highest ? i : k;
    highest = std::max(highest, power[i]);
  }
  // Exact for a sinusoid under a Hann window (Grandke, 1983).
  const float left = std::sqrt(power[k - 1]);
  const float right = std::sqrt(power[k + 1]);
  const float shift = 2 * (right - left) / (left + 2 * std::sqrt(highest) + right + 1e-20F);
  return {static_cast<float>(k) + std::clamp(shift, -1.0F, 1.0F), highest};
}

// The fundamental, in bins, from the first harmonics within about a semitone of `nominal`.
float FrameFundamental(std::span<const float> power, float nominal, int num_harmonics) {
  float sum = 1e-6F * nominal;
  float total = 1e-6F;
  for (int i = 1; i <= std::min(num_harmonics, 5); ++i) {
    const auto h = static_cast<float>(i);
    const BinPeak peak = HighestBetween(power, 0.93F * h * nominal, 1.07F * h * nominal);
    sum += peak.power * peak.bin;
    total += peak.power * h;
  }
  return std::clamp(sum / total, 0.92F * nominal, 1.08F * nominal);
}

}  // namespace

HarmonicTracks TrackHarmonics(const Matrix& power, const FrameLayout& layout, double f0_hz) {
  const Matrix blank(power.rows(), HarmonicTracks::kNumHarmonics);
  HarmonicTracks tracks{
      .num_harmonics = std::clamp(static_cast<int>(kTimbreBandHz / f0_hz), 1, blank.cols()),
      .levels = blank,
      .valleys = blank,
      .stretch = blank};
  const auto nominal = static_cast<float>(f0_hz / layout.bin_hz());
  const float scale =
      8 / (static_cast<float>(layout.fft_length) * static_cast<float>(layout.fft_length));
  for (int n = 0; n < power.rows(); ++n) {
    const std::span<const float> frame = power.row(n);
    const float f0 = FrameFundamental(frame, nominal, tracks.num_harmonics);
    tracks.cents.push_back(1200 * std::log2(f0 / nominal));
    for (int i = 0; i < tracks.num_harmonics; ++i) {
      const auto h = static_cast<float>(i + 1);
      const float reach = std::min(0.3F, 0.04F * h) * f0;
      const BinPeak peak = HighestBetween(frame, h * f0 - reach, h * f0 + 1.3F * reach);
      tracks.levels(n, i) = scale * peak.power;
      tracks.stretch(n, i) = peak.bin / f0 - h;
      const int first = std::min(power.cols() - 1, static_cast<int>(peak.bin + 0.4F * f0 + 0.5F));
      const int last = std::min(power.cols() - 1, static_cast<int>(peak.bin + 0.6F * f0 + 0.5F));
      float sum = 0;
      for (int k = first; k <= last; ++k) sum += frame[k];
      tracks.valleys(n, i) = scale * sum / static_cast<float>(last - first + 1);
    }
  }
  const float floor = std::pow(10.0F, kHarmonicFloorDb / 10);
  ToDecibels(tracks.levels.values(), floor);
  ToDecibels(tracks.valleys.values(), floor);
  return tracks;
}

std::optional<double> PitchCentre(const HarmonicTracks& tracks, const FrameLayout& layout,
                                  size_t num_samples) {
  const int first = layout.fft_length / 2 / layout.hop_length;
  const int last = (static_cast<int>(num_samples) - layout.fft_length / 2) / layout.hop_length;
  std::vector<float> levels;
  for (int n = first; n <= last; ++n)
    levels.push_back(std::ranges::max(tracks.levels.row(n).first(5)));
  if (levels.size() < 3) return std::nullopt;
  const float threshold = std::ranges::max(levels) - 20;
  std::vector<float> cents;
  for (int n = first; n <= last; ++n) {
    if (levels[n - first] >= threshold) cents.push_back(tracks.cents[n]);
  }
  // The taper keeps the attack, and the broken vibrato cycles at both ends, from pulling the mean.
  double sum = 0;
  double total = 0;
  for (size_t i = 0; i < cents.size(); ++i) {
    const double position = (static_cast<double>(i) + 0.5) / static_cast<double>(cents.size());
    const double weight = position * (1 - position);
    sum += weight * cents[i];
    total += weight;
  }
  return sum / total;
}

}  // namespace timbrel
