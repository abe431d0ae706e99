#include "features/pitch/out_of_range.h"

#include <algorithm>

#include "features/math/fft.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"

namespace timbrel {

bool IsToneAboveRange(const Matrix& power, const FoundSound& sound, std::span<const float> noise) {
  constexpr int kPartialBins = 8;  // On either side, with room for vibrato.
  constexpr float kLeastPurity = 0.95F;
  std::vector<float> spectrum = MeanSpectrum(power, sound.first, sound.end);
  for (size_t k = 0; k < noise.size(); ++k)
    spectrum[k] = std::max(0.0F, spectrum[k] - 2 * noise[k]);
  const auto peak = static_cast<int>(std::ranges::max_element(spectrum) - spectrum.begin());
  if (peak * kSearchLayout.bin_hz() < MidiToHz(kHighestNote + 1)) return false;
  const int end = std::min(power.cols(), peak + kPartialBins + 1);
  return SumOf(std::span(spectrum).first(end).subspan(peak - kPartialBins)) >
         kLeastPurity * SumOf(spectrum);
}

bool IsToneBelowRange(std::span<const float> samples) {
  constexpr size_t kLongestPeriod = kSampleRateHz / 8;
  constexpr size_t kLength = 3 * kLongestPeriod;
  constexpr float kLeastCorrelation = 0.9F;
  static const RealFft kFft(8192);
  if (samples.size() < kLength) return false;
  samples = samples.subspan((samples.size() - kLength) / 2, kLength);
  RealFft::Buffer buffer(kFft);
  std::ranges::copy(samples, buffer.signal().begin());
  kFft.Forward(buffer);
  for (std::complex<float>& bin : buffer.spectrum()) bin = std::norm(bin);
  kFft.Inverse(buffer);
  const std::span<const float> sums = buffer.signal();
  // The period is the first lag at which the correlation is high again, after it was negative.
  bool was_negative = false;
  for (size_t lag = 1; lag <= kLongestPeriod; ++lag) {
    was_negative = was_negative || sums[lag] < 0;
    const float overlap = static_cast<float>(kLength - lag) / kLength;
    if (was_negative && sums[lag] > kLeastCorrelation * overlap * sums[0] &&
        sums[lag] >= sums[lag + 1])
      return static_cast<double>(lag) * MidiToHz(kLowestNote - 0.5) > kSampleRateHz;
  }
  return false;
}

}  // namespace timbrel
