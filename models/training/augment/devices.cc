#include "models/training/augment/devices.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "audio/audio.h"
#include "audio/excerpt.h"

namespace timbrel {

// Gains an octave apart from 31 Hz, joined by straight lines in decibels.
void Equalise(std::span<std::complex<float>> spectrum, Random& random) {
  const double tilt_db = random.Uniform(-1.5, 1.5);
  std::array<double, 9> gains{};
  for (size_t i = 0; i < gains.size(); ++i)
    gains[i] = std::pow(10, (tilt_db * static_cast<double>(i) + 3 * random.Noise()) / 20);
  size_t first = (spectrum.size() - 1) >> (gains.size() - 1);
  for (size_t k = 0; k < first; ++k) spectrum[k] *= static_cast<float>(gains[0]);
  for (size_t octave = 0; octave + 1 < gains.size(); ++octave, first *= 2) {
    const double step = std::pow(gains[octave + 1] / gains[octave], 1 / static_cast<double>(first));
    double gain = gains[octave];
    for (size_t k = first; k < 2 * first; ++k, gain *= step)
      spectrum[k] *= static_cast<float>(gain);
  }
}

void LimitBand(std::span<std::complex<float>> spectrum, int rate_hz, Random& random) {
  const bool line = random.Chance(0.5);
  const double low_hz = line ? random.Uniform(220, 380) : random.Uniform(80, 250);
  const double high_hz = line ? random.Uniform(3200, 4000) : random.Uniform(5000, 9000);
  // Both edges are Butterworth curves, whose order doubles with each squaring.
  const int low_squarings = 2 + random.Below(line ? 3 : 2);
  const int high_squarings = 3 + random.Below(3);
  const auto squared = [](double x, int times) {
    for (int i = 0; i < times; ++i) x *= x;
    return x;
  };
  const double bin_hz = rate_hz / 2.0 / static_cast<double>(spectrum.size() - 1);
  for (size_t k = 0; k < spectrum.size(); ++k) {
    const double hz = bin_hz * (static_cast<double>(k) + 0.5);
    spectrum[k] *=
        static_cast<float>(std::max(1e-6, 1 / std::sqrt(1 + squared(low_hz / hz, low_squarings) +
                                                        squared(hz / high_hz, high_squarings))));
  }
}

void ControlGain(std::span<float> samples, int rate_hz, Random& random) {
  constexpr size_t kBlock = 128;
  const double block_s = static_cast<double>(kBlock) / rate_hz;
  const std::vector<float> powers = BlockPowers(samples, kBlock);
  const double knee = std::ranges::max(powers) * std::pow(10, random.Uniform(-22, -8) / 10) + 1e-20;
  const double strength = random.Uniform(0.3, 0.8);
  const double attack = 1 - std::exp(-block_s / random.Uniform(0.005, 0.05));
  const double release = 1 - std::exp(-block_s / random.Uniform(0.1, 0.8));
  double level = 0;
  double gain = 1;
  for (size_t b = 0; b < powers.size(); ++b) {
    level += (powers[b] > level ? attack : release) * (powers[b] - level);
    const double step = (std::pow(std::max(1.0, level / knee), -strength / 2) - gain) / kBlock;
    for (size_t i = b * kBlock; i < std::min(samples.size(), (b + 1) * kBlock); ++i)
      samples[i] *= static_cast<float>(gain += step);
  }
}

}  // namespace timbrel
