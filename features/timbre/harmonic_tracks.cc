#include "features/timbre/harmonic_tracks.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "features/math/spectrum_math.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

// The highest peak in each of `kCount` stretches of a spectrum. The loops are short and alike, so
// that the compiler takes several stretches at a time.
template <int kCount>
struct BinPeaks {
  // edges(h) gives the two ends of stretch h, from 1 on, in bins. Only `count` are searched.
  template <typename Edges>
  BinPeaks(std::span<const float> power, int count, const Edges& edges) {
    const int top = static_cast<int>(power.size()) - 2;
    std::array<BinRange, kCount> ranges;
    for (int i = 0; i < kCount; ++i) {
      const auto [low, high] = edges(static_cast<float>(i + 1));
      const int first = std::min(std::max(static_cast<int>(low + 0.5F), 1), top);
      ranges[i] = {first, std::min(std::max(static_cast<int>(high + 0.5F), first), top)};
    }
    std::array<int, kCount> places{};
    FindHighestBins(power, std::span(ranges).first(count), places.data());
    std::array<float, kCount> lefts{};
    std::array<float, kCount> rights{};
    for (int i = 0; i < count; ++i) {
      lefts[i] = power[places[i] - 1];
      powers[i] = power[places[i]];
      rights[i] = power[places[i] + 1];
    }
    for (int i = 0; i < kCount; ++i) {
      // Exact for a sinusoid under a Hann window (Grandke, 1983).
      const float left = std::sqrt(lefts[i]);
      const float right = std::sqrt(rights[i]);
      const float shift = 2 * (right - left) / (left + 2 * std::sqrt(powers[i]) + right + 1e-20F);
      bins[i] = static_cast<float>(places[i]) + std::min(std::max(shift, -1.0F), 1.0F);
    }
  }

  std::array<float, kCount> bins;
  std::array<float, kCount> powers{};
};

// The fundamental, in bins, from the first harmonics within about a semitone of `nominal`.
float FrameFundamental(std::span<const float> power, float nominal, int num_harmonics) {
  const int count = std::min(num_harmonics, 5);
  const BinPeaks<8> peaks(
      power, count, [&](float h) { return std::pair(0.93F * h * nominal, 1.07F * h * nominal); });
  float sum = 1e-6F * nominal;
  float total = 1e-6F;
  for (int i = 0; i < count; ++i) {
    sum += peaks.powers[i] * peaks.bins[i];
    total += peaks.powers[i] * static_cast<float>(i + 1);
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
    const BinPeaks<HarmonicTracks::kNumHarmonics> peaks(frame, tracks.num_harmonics, [&](float h) {
      const float reach = std::min(0.3F, 0.04F * h) * f0;
      return std::pair(h * f0 - reach, h * f0 + 1.3F * reach);
    });
    for (int i = 0; i < tracks.num_harmonics; ++i) {
      const float bin = peaks.bins[i];
      tracks.levels(n, i) = scale * peaks.powers[i];
      tracks.stretch(n, i) = bin / f0 - static_cast<float>(i + 1);
      const int first = std::min(power.cols() - 1, static_cast<int>(bin + 0.4F * f0 + 0.5F));
      const int last = std::min(power.cols() - 1, static_cast<int>(bin + 0.6F * f0 + 0.5F));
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
