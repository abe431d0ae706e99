#include "tests/support/signals.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "audio/codecs/sndfile_codec.h"
#include "base/random.h"

namespace timbrel {

Samples Silence(double seconds) { return Samples(std::lround(seconds * kDefaultSampleRateHz)); }

Samples Tone(double hz, double seconds, const ToneShape& shape) {
  constexpr double kTurn = 2 * std::numbers::pi;
  Samples samples = Silence(seconds);
  double phase = 0;
  for (size_t i = 0; i < samples.size(); ++i) {
    const double t = static_cast<double>(i) / kDefaultSampleRateHz;
    double sum = 0;
    double multiple = 0;
    for (const double amplitude : shape.harmonics) {
      if (++multiple * hz < 7600) sum += amplitude * std::sin(multiple * phase);
    }
    samples[i] = static_cast<float>(shape.level * sum * std::exp(-shape.decay_per_s * t));
    phase += kTurn * hz * std::exp2(shape.vibrato_cents / 1200 * std::sin(kTurn * 5.5 * t)) /
             kDefaultSampleRateHz;
  }
  return samples;
}

Samples WhiteNoise(double seconds, double level, uint64_t seed) {
  Random random(seed);
  Samples samples = Silence(seconds);
  for (float& sample : samples) sample = static_cast<float>(level) * random.Noise();
  return samples;
}

Samples Joined(const std::vector<Samples>& parts) {
  Samples all;
  for (const Samples& part : parts) all.insert(all.end(), part.begin(), part.end());
  return all;
}

Samples Mixed(Samples a, const Samples& b) {
  a.resize(std::max(a.size(), b.size()));
  for (size_t i = 0; i < b.size(); ++i) a[i] += b[i];
  return a;
}

Samples Scaled(Samples samples, float gain, float offset) {
  for (float& sample : samples) sample = gain * sample + offset;
  return samples;
}

std::string WavBytes(std::span<const float> samples) {
  return EncodeAudio(samples, AudioFormat::kWavFloat).value();
}

double RelativeError(std::span<const float> actual, std::span<const float> expected) {
  double error = 0;
  double energy = 0;
  for (size_t i = 0; i < std::min(actual.size(), expected.size()); ++i) {
    error += std::pow(actual[i] - expected[i], 2);
    energy += std::pow(expected[i], 2);
  }
  return std::sqrt(error / energy);
}

}  // namespace timbrel
