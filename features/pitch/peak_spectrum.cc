#include "features/pitch/peak_spectrum.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "features/math/fft.h"
#include "features/math/vector_math.h"
#include "features/spectral/stft.h"

namespace timbrel {
namespace {

constexpr float kPowerFloor = 1e-6F;
constexpr size_t kMaxPeaks = 48;
constexpr double kRumbleHz = 20;  // The bins up to here hold only the offset and rumble.
// A peak stands this far over its band's noise, and within this of the spectrum's top.
constexpr float kLeastPeakOverNoiseDb = 7;
constexpr float kPeakRangeDb = 55;
// Noise has about this multiple of the power that the mean of its decibels stands for.
constexpr float kNoiseOverMeanDb = 1.8F;

// The transform and the full-length window for frames of up to `length` samples.
struct FramePlan {
  explicit FramePlan(int length)
      : fft(2 * length), window(MakeWindow(WindowShape::kHann, length)) {}
  RealFft fft;
  std::vector<float> window;
};

const FramePlan& PlanFor(size_t length) {
  static const std::array kPlans = {FramePlan(1024), FramePlan(2048), FramePlan(4096)};
  return kPlans[length <= 1024 ? 0 : length <= 2048 ? 1 : 2];
}

}  // namespace

PeakSpectrum::PeakSpectrum(std::span<const float> frame, int sample_rate_hz, bool correlate)
    : sample_rate_hz_(sample_rate_hz), length_(static_cast<double>(frame.size())) {
  const FramePlan& plan = PlanFor(frame.size());
  bin_hz_ = static_cast<double>(sample_rate_hz_) / plan.fft.size();
  RealFft::Buffer buffer(plan.fft);
  const std::vector<float> own_window =
      frame.size() == plan.window.size()
          ? std::vector<float>()
          : MakeWindow(WindowShape::kHann, static_cast<int>(frame.size()));
  MultiplyElements(frame.data(), own_window.empty() ? plan.window.data() : own_window.data(),
                   buffer.signal().first(frame.size()));
  power_.resize(plan.fft.num_bins());
  plan.fft.ForwardPower(buffer, power_);
  std::fill_n(power_.begin(), static_cast<int>(kRumbleHz / bin_hz_) + 1, 0.0F);
  const float top = MaxOf(power_);
  if (top < 1e-20F) return;
  for (float& value : power_) value *= 1 / top;

  FindPeaks();
  if (!correlate) return;
  std::ranges::copy(power_, buffer.spectrum().begin());
  plan.fft.Inverse(buffer);
  autocorrelation_.assign(buffer.signal().data(), buffer.signal().data() + frame.size() / 2 + 4);
}

void PeakSpectrum::FindPeaks() {
  std::vector<float> levels(power_.size());
  DecibelsOf(power_.data(), 0.1F * kPowerFloor, levels);
  // Each band's noise level is the mean of its bins in decibels, which narrow peaks hardly move.
  constexpr int kBands = 16;
  const int width = static_cast<int>(levels.size()) / kBands;
  std::vector<int> summits;
  summits.reserve(width / 2 + 1);
  peaks_.reserve(2 * kMaxPeaks);
  float above_noise = 0;
  float total = 0;
  for (int band = 0; band < kBands; ++band) {
    const int first = band * width;
    const float band_power = SumOf(std::span(power_).subspan(first, width));
    const float noise_db =
        SumOf(std::span(levels).subspan(first, width)) / static_cast<float>(width);
    const float noise = std::pow(10.0F, noise_db / 10);
    total += band_power;
    above_noise +=
        std::max(0.0F, band_power - kNoiseOverMeanDb * noise * static_cast<float>(width));
    const float threshold = std::max(noise_db + kLeastPeakOverNoiseDb, -kPeakRangeDb);
    const float noise_strength = std::sqrt(std::sqrt(noise));
    summits.clear();
    FindSummits(levels.data(), std::max(first, 1), first + width, threshold, summits);
    for (const int k : summits) {
      // The top of a parabola through three bins gives the frequency between them.
      const float shift =
          0.5F * (levels[k - 1] - levels[k + 1]) / (levels[k - 1] - 2 * levels[k] + levels[k + 1]);
      peaks_.push_back({(static_cast<float>(k) + shift) * static_cast<float>(bin_hz_),
                        std::sqrt(std::sqrt(power_[k])) - noise_strength});
    }
  }
  tonality_ = above_noise / std::max(total, kPowerFloor);
  if (peaks_.size() > kMaxPeaks) {
    std::ranges::nth_element(peaks_, peaks_.begin() + kMaxPeaks, std::greater(), &Peak::strength);
    peaks_.resize(kMaxPeaks);
    std::ranges::sort(peaks_, {}, &Peak::frequency_hz);
  }
}

float PeakSpectrum::Height(double hz, double tolerance_hz) const {
  const auto first = static_cast<size_t>((hz - tolerance_hz) / bin_hz_ + 0.5);
  const size_t last =
      std::min(power_.size() - 1, static_cast<size_t>((hz + tolerance_hz) / bin_hz_ + 0.5));
  if (first > last) return 0;
  return 1 + std::log(
                 std::max(kPowerFloor, MaxOf(std::span(power_).subspan(first, last - first + 1)))) /
                 -std::log(kPowerFloor);
}

float PeakSpectrum::Autocorrelation(double lag_s) const {
  const double lag = lag_s * sample_rate_hz_;
  if (autocorrelation_.empty() || lag < 1 || lag >= length_ / 2) return 0;
  const float* near = &autocorrelation_[static_cast<size_t>(lag) - 1];
  const double t = lag - std::floor(lag);
  // Catmull-Rom interpolation between near[1] and near[2].
  const double value = near[1] + 0.5 * t *
                                     (near[2] - near[0] +
                                      t * (2 * near[0] - 5 * near[1] + 4 * near[2] - near[3] +
                                           t * (3 * (near[1] - near[2]) + near[3] - near[0])));
  // The Hann window's own autocorrelation (Boersma, 1993, equation 8).
  const double x = lag / length_;
  const double angle = 2 * std::numbers::pi * x;
  const double window =
      (1 - x) * (2 + std::cos(angle)) / 3 + std::sin(angle) / (2 * std::numbers::pi);
  return static_cast<float>(std::clamp(value / (autocorrelation_[0] * window), -1.0, 1.0));
}

float PeakSpectrum::ShareBelow(double hz) const {
  float below = 0;
  float total = kPowerFloor;
  for (const Peak& peak : peaks_) {
    total += peak.strength * peak.strength;
    if (peak.frequency_hz < hz) below += peak.strength * peak.strength;
  }
  return below / total;
}

}  // namespace timbrel
