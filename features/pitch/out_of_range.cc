#include "features/pitch/out_of_range.h"

#include <algorithm>
#include <bit>

#include "features/math/fft.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"
#include "features/spectral/per_rate.h"

namespace timbrel {

bool IsToneAboveRange(const Matrix& power, const FoundSound& sound, std::span<const float> noise,
                      int sample_rate_hz) {
  // A partial covers this many bins on either side, with room for vibrato.
  constexpr int kBinsOfPartial = 8;
  constexpr float kLeastPurity = 0.95F;
  std::vector<float> spectrum = MeanSpectrum(power, sound.first, sound.end);
  for (size_t k = 0; k < noise.size(); ++k)
    spectrum[k] = std::max(0.0F, spectrum[k] - 2 * noise[k]);
  const auto peak = static_cast<int>(std::ranges::max_element(spectrum) - spectrum.begin());
  if (peak * kSearchLayout.At(sample_rate_hz).bin_hz() < MidiToHz(kHighestNote + 1)) return false;
  const int end = std::min(power.cols(), peak + kBinsOfPartial + 1);
  return SumOf(std::span(spectrum).first(end).subspan(peak - kBinsOfPartial)) >
         kLeastPurity * SumOf(spectrum);
}

bool IsToneBelowRange(std::span<const float> samples, int sample_rate_hz) {
  constexpr int kLowestToneHz = 8;
  constexpr float kLeastCorrelation = 0.9F;
  const size_t longest_period = sample_rate_hz / kLowestToneHz;
  const size_t length = 3 * longest_period;
  // The zeroes after the samples keep every lag of the circular correlation from wrapping round.
  const RealFft& fft = OncePerRate(sample_rate_hz, [&] {
    return RealFft(static_cast<int>(std::bit_ceil(length + longest_period + 1)));
  });
  if (samples.size() < length) return false;
  samples = samples.subspan((samples.size() - length) / 2, length);
  RealFft::Buffer buffer(fft);
  std::ranges::copy(samples, buffer.signal().begin());
  fft.Forward(buffer);
  for (std::complex<float>& bin : buffer.spectrum()) bin = std::norm(bin);
  fft.Inverse(buffer);
  const std::span<const float> sums = buffer.signal();
  // The period is the first lag at which the correlation is high again, after it was negative.
  bool was_negative = false;
  for (size_t lag = 1; lag <= longest_period; ++lag) {
    was_negative = was_negative || sums[lag] < 0;
    const float overlap = static_cast<float>(length - lag) / static_cast<float>(length);
    if (was_negative && sums[lag] > kLeastCorrelation * overlap * sums[0] &&
        sums[lag] >= sums[lag + 1])
      return static_cast<double>(lag) * MidiToHz(kLowestNote - 0.5) > sample_rate_hz;
  }
  return false;
}

}  // namespace timbrel
