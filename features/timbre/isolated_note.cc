#include "features/timbre/isolated_note.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/onset/noise_discount.h"

namespace timbrel {
namespace {

constexpr size_t kHop = kSearchLayout.hop_length;
// Of the note's frequency: nothing passes under half of it, and all from this on.
constexpr double kPassShare = 0.85;
constexpr double kUnpitchedHz = 35;  // Stands in for the frequency of an unpitched sound.

// A sinc under Blackman's window, with a sum of 1.
std::vector<float> LowPassTaps(double cutoff_hz, size_t half, int sample_rate_hz) {
  const std::complex<double> sinc_turn =
      std::polar(1.0, 2 * std::numbers::pi * cutoff_hz / sample_rate_hz);
  const std::complex<double> window_turn =
      std::polar(1.0, std::numbers::pi / static_cast<double>(half + 1));
  // With zeroes up to a whole number of the widest vectors.
  constexpr size_t kLanes = 16;
  std::vector<float> taps((2 * half + kLanes) / kLanes * kLanes);
  taps[half] = static_cast<float>(std::arg(sinc_turn));
  std::complex<double> sinc = 1;
  std::complex<double> window = 1;
  for (size_t i = 1; i <= half; ++i) {
    const double cosine = (window *= window_turn).real();
    taps[half - i] = taps[half + i] =
        static_cast<float>((sinc *= sinc_turn).imag() / static_cast<double>(i) *
                           (0.34 + cosine * (0.5 + 0.16 * cosine)));
  }
  const float sum = SumOf(taps);
  for (float& tap : taps) tap /= sum;
  return taps;
}

// Row k holds what the low-rate value k adds to `steps` steps of samples, negated. Value 0 is the
// first whose taps reach the first of those samples.
Matrix SpreadingWeights(std::span<const float> taps, size_t step, size_t steps) {
  const size_t count = (taps.size() - 1) / step + steps + 1;
  Matrix weights(static_cast<int>(count), static_cast<int>(step * steps));
  for (int k = 0; k < weights.rows(); ++k) {
    const int end = (k + 1) * static_cast<int>(step);
    const int first = end - static_cast<int>(taps.size());
    for (int i = std::max(0, first); i < std::min(end, weights.cols()); ++i)
      weights(k, i) = -static_cast<float>(step) * taps[i - first];
  }
  return weights;
}

// Takes out the band under the note, without a change of phase, which the features of the waveform
// would see. That band is computed at a low rate, so the cost does not grow with the filter.
void HighPass(std::vector<float>& samples, double f0_hz, int sample_rate_hz) {
  constexpr double kCutoffShare = 0.7;
  constexpr double kFilterPeriods = 16;
  constexpr double kLowRateShare = 1.75;
  constexpr size_t kLeastBlockSamples = 24;  // What a matrix product needs for its full speed.
  const double period = sample_rate_hz / f0_hz;
  const auto half = static_cast<size_t>(kFilterPeriods / 2 * period);
  const size_t step = std::max<size_t>(1, static_cast<size_t>(period / kLowRateShare));
  const std::vector<float> taps = LowPassTaps(kCutoffShare * f0_hz, half, sample_rate_hz);
  const size_t steps = (kLeastBlockSamples + step - 1) / step;
  const Matrix spreading = SpreadingWeights(taps, step, steps);
  std::vector<const float*> blocks(samples.size() / spreading.cols() + 1);

  // Value k is from the taps that end before sample (k + 1) step.
  std::vector<float> low((blocks.size() - 1) * steps + spreading.rows());
  std::vector<float> padded;
  padded.reserve(taps.size() + low.size() * step);
  padded.resize(taps.size());
  padded.insert(padded.end(), samples.begin(), samples.end());
  padded.resize(taps.size() + low.size() * step);
  StridedDots(&padded[step], step, taps, low);
  for (size_t b = 0; b < blocks.size(); ++b) blocks[b] = &low[b * steps];
  AddScaled(Multiply(blocks, spreading).values().data(), 1, samples);
}

// The sample at which the mean square of the last `width` samples crosses `threshold`, and stays
// over it up to `inside`. If it is still under there, its next crossing.
size_t FindRise(std::span<const float> samples, size_t inside, size_t width, float threshold) {
  const double least = static_cast<double>(threshold) * static_cast<double>(width);
  double energy = 0;
  size_t rise = 0;
  for (size_t i = 0; i < samples.size(); ++i) {
    energy += samples[i] * samples[i] - (i < width ? 0 : samples[i - width] * samples[i - width]);
    if (energy < least) {
      rise = i + 1;
    } else if (i >= inside) {
      break;
    }
  }
  return rise < samples.size() ? rise : 0;
}

}  // namespace

float NoisePowerOver(double f0_hz, std::span<const float> noise, int sample_rate_hz) {
  const auto first_bin = static_cast<size_t>(kPassShare * (f0_hz > 0 ? f0_hz : kUnpitchedHz) /
                                             kSearchLayout.At(sample_rate_hz).bin_hz());
  return PowerOfSpectrum(SumOf(noise.subspan(std::min(noise.size(), first_bin))));
}

IsolatedNote IsolateNote(std::span<const float> clip, const FoundSound& extent, double f0_hz,
                         const LeadNoise& noise, size_t max_samples, int sample_rate_hz) {
  constexpr float kOnsetRange = 2.5e-3F;  // 26 dB under the top.
  constexpr float kMostOnsetShare = 0.05F;
  constexpr float kOnsetOverNoise = 2;
  constexpr float kOnsetOverDiscountedNoise = 0.7F;
  constexpr float kLoudShare = 0.3F;
  const size_t longest_rise = sample_rate_hz / 4;
  constexpr size_t kLeastLevelSamples = 96;
  // The first frame that hears the note has its centre within a hop of the onset.
  const size_t centre = std::min(extent.first * kHop, clip.size() - 1);
  const size_t start = centre - std::min(centre, kHop + kHop / 2);
  const size_t end = std::min({clip.size(), (extent.end + 1) * kHop, centre + kHop + max_samples});
  std::vector<float> samples = DiscountNoise(clip.subspan(start, end - start), noise.under());
  HighPass(samples, f0_hz > 0 ? f0_hz : kUnpitchedHz, sample_rate_hz);

  const size_t lead = centre - start;
  const float top = PeakPower(std::span(samples).subspan(lead - std::min(lead, kHop / 2))) + 1e-30F;
  const float threshold = std::clamp((noise.goes_on ? kOnsetOverDiscountedNoise : kOnsetOverNoise) *
                                         NoisePowerOver(f0_hz, noise.before, sample_rate_hz),
                                     kOnsetRange * top, kMostOnsetShare * top);
  const auto width =
      std::max(kLeastLevelSamples,
               static_cast<size_t>(sample_rate_hz / (f0_hz > 0 ? f0_hz : 2 * kUnpitchedHz)));
  // The rise is traced back from the note's first loud sample, so a gap parts it from what came
  // before.
  const auto early =
      std::span(samples).subspan(lead, std::min(samples.size() - lead, longest_rise));
  const auto square = [](float x) { return x * x; };
  const float loud = std::min(kLoudShare * top, square(std::ranges::max(early, {}, square)));
  const auto inside = static_cast<size_t>(
      std::ranges::find_if(early, [&](float x) { return square(x) >= loud; }) - early.begin());
  const size_t onset = FindRise(samples, lead + inside, width, threshold);

  const size_t length = std::min(samples.size() - onset, max_samples);
  const float peak = PeakPower(std::span(samples).subspan(onset, length)) + 1e-30F;
  const float gain = 1 / std::sqrt(peak);
  for (size_t i = 0; i < length; ++i) samples[i] = gain * samples[onset + i];
  samples.resize(length);
  return {{start + onset, std::move(samples)}, peak};
}

}  // namespace timbrel
