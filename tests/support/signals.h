#ifndef TIMBREL_TESTS_SUPPORT_SIGNALS_H_
#define TIMBREL_TESTS_SUPPORT_SIGNALS_H_

#include <cstdint>
#include <span>
#include <string>
#include <vector>

// Synthetic sounds at the analysis rate.
namespace timbrel {

using Samples = std::vector<float>;

struct ToneShape {
  std::vector<double> harmonics = {1, 0.5, 0.33, 0.25,
                                   0.2};  // Amplitudes; those past 7.6 kHz are left out.
  double decay_per_s = 0;
  double vibrato_cents = 0;  // At 5.5 Hz.
  double level = 0.2;
};

Samples Tone(double hz, double seconds, const ToneShape& shape = {});
Samples WhiteNoise(double seconds, double level, uint64_t seed = 1);
Samples Silence(double seconds);
Samples Joined(const std::vector<Samples>& parts);
Samples Mixed(Samples a, const Samples& b);
Samples Scaled(Samples samples, float gain, float offset = 0);

// A float WAV file.
std::string WavBytes(std::span<const float> samples);

// The RMS of the difference over the RMS of `expected`, across the samples that both have.
double RelativeError(std::span<const float> actual, std::span<const float> expected);

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_SIGNALS_H_
