#include "models/training/augment/noises.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "audio/audio.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

double RadiansPerHz(int rate_hz) { return 2 * std::numbers::pi / rate_hz; }

std::vector<float> AtUnitPower(std::vector<float> samples) {
  const float gain =
      std::sqrt(static_cast<float>(samples.size()) / (DotOf(samples, samples) + 1e-20F));
  for (float& sample : samples) sample *= gain;
  return samples;
}

std::vector<float> White(size_t length, Random& random) {
  std::vector<float> samples(length);
  for (float& sample : samples) sample = random.Noise();
  return samples;
}

// A low-pass filter of one pole at `corner_hz`. `kept` of the input passes beside it.
std::vector<float> Darkened(int rate_hz, std::vector<float> samples, double corner_hz,
                            float kept = 0) {
  const auto step = static_cast<float>(1 - std::exp(-RadiansPerHz(rate_hz) * corner_hz));
  float state = 0;
  for (float& sample : samples) {
    state += step * (sample - state);
    sample = state + kept * sample;
  }
  return samples;
}

// A resonator of two poles around `centre_hz`.
std::vector<float> Resonating(int rate_hz, std::vector<float> samples, double centre_hz,
                              double width_hz) {
  const std::complex<double> pole = std::polar(std::exp(-RadiansPerHz(rate_hz) * width_hz / 2),
                                               RadiansPerHz(rate_hz) * centre_hz);
  std::complex<double> state;
  for (float& sample : samples) {
    state = state * pole + static_cast<double>(sample);
    sample = static_cast<float>(state.real());
  }
  return samples;
}

}  // namespace

std::vector<float> DrawAmbience(const Surroundings& surroundings, size_t length, Random& random) {
  const int rate_hz = surroundings.sample_rate_hz;
  if (surroundings.noises.empty() || random.Chance(0.3)) {
    std::vector<float> noise = White(length, random);
    if (random.Chance(0.5)) return noise;
    const double corner_hz = 40 * std::exp2(random.Uniform(0, 5));
    return AtUnitPower(
        Darkened(rate_hz, std::move(noise), corner_hz, static_cast<float>(random.Uniform(0, 0.1))));
  }
  const std::vector<float>& recording =
      surroundings.noises[random.Below(surroundings.noises.size())];
  const size_t start = random.Below(recording.size() - std::min(recording.size() - 1, length));
  std::vector<float> noise(length);
  for (size_t i = 0; i < length; ++i) noise[i] = recording[(start + i) % recording.size()];
  if (random.Chance(0.3))
    noise = Darkened(rate_hz, std::move(noise), 150 * std::exp2(random.Uniform(0, 4)));
  return AtUnitPower(std::move(noise));
}

std::vector<float> DrawRumble(size_t length, int rate_hz, Random& random) {
  const double corner_hz = random.Uniform(8, 45);
  return AtUnitPower(
      Darkened(rate_hz, Darkened(rate_hz, White(length, random), corner_hz), corner_hz));
}

std::vector<float> DrawHum(size_t length, int rate_hz, Random& random) {
  constexpr int kHarmonics = 8;
  const double mains_hz = random.Chance(0.5) ? 50 : 60;
  const double slope = random.Uniform(0.5, 2.5);
  std::vector<float> hum(length);
  for (int h = 1; h <= kHarmonics; ++h) {
    const double amplitude = random.Uniform() * std::pow(h, -slope);
    std::complex<double> wave = std::polar(amplitude, random.Uniform(0, 2 * std::numbers::pi));
    const std::complex<double> turn = std::polar(1.0, RadiansPerHz(rate_hz) * mains_hz * h);
    for (float& sample : hum) sample += static_cast<float>((wave *= turn).real());
  }
  return AtUnitPower(std::move(hum));
}

std::vector<float> DrawKnock(int rate_hz, Random& random) {
  constexpr double kShortestS = 1.0 / 320;
  const auto length = static_cast<size_t>(kShortestS * rate_hz * std::exp2(random.Uniform(0, 7)));
  std::vector<float> knock = White(length, random);
  const double centre_hz = 50 * std::exp2(random.Uniform(0, 6));
  knock =
      random.Chance(0.5)
          ? Resonating(rate_hz, std::move(knock), centre_hz, centre_hz * random.Uniform(0.4, 1.5))
          : Darkened(rate_hz, Darkened(rate_hz, std::move(knock), centre_hz), centre_hz);
  const double rise_share = random.Chance(0.5) ? 0.01 : random.Uniform(0.1, 0.5);
  for (size_t i = 0; i < length; ++i) {
    const double position = static_cast<double>(i) / static_cast<double>(length);
    knock[i] *=
        static_cast<float>(position < rise_share ? position / rise_share
                                                 : std::pow((1 - position) / (1 - rise_share), 3));
  }
  return AtUnitPower(std::move(knock));
}

}  // namespace timbrel
