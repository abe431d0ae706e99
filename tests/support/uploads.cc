#include "tests/support/uploads.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "audio/audio.h"
#include "audio/excerpt.h"

namespace timbrel {
namespace {

Samples AtLevel(Samples samples, double level) {
  const auto gain = static_cast<float>(level / PeakLevel(samples));
  return Scaled(std::move(samples), gain);
}

Samples LowPassed(Samples samples, double corner_hz) {
  const auto step =
      static_cast<float>(1 - std::exp(-2 * std::numbers::pi * corner_hz / kDefaultSampleRateHz));
  float state = 0;
  for (float& sample : samples) sample = state += step * (sample - state);
  return samples;
}

// `gain` takes the position, from 0 to 1.
template <typename Gain>
Samples Shaped(Samples samples, const Gain& gain) {
  for (size_t i = 0; i < samples.size(); ++i)
    samples[i] *=
        static_cast<float>(gain(static_cast<double>(i) / static_cast<double>(samples.size())));
  return samples;
}

}  // namespace

double PeakLevel(const Samples& samples) { return std::sqrt(PeakPower(samples)); }

Samples RoomTone(double seconds, double level, uint64_t seed) {
  return AtLevel(LowPassed(WhiteNoise(seconds, 1, seed), 200), level);
}

Samples Rumble(double seconds, double level) {
  return AtLevel(LowPassed(LowPassed(LowPassed(WhiteNoise(seconds, 1), 20), 20), 20), level);
}

Samples Hum(double seconds, double level, double mains_hz) {
  return AtLevel(Tone(mains_hz, seconds, {.harmonics = {1, 0.5, 0.4, 0.1, 0.1}}), level);
}

Samples Click(double level) {
  return AtLevel(Joined({WhiteNoise(0.003, 1), Silence(0.03)}), level);
}

Samples Bump(double level, uint64_t seed) {
  return AtLevel(Shaped(LowPassed(LowPassed(WhiteNoise(0.3, 1, seed), 120), 120),
                        [](double x) { return std::exp(-7 * x); }),
                 level);
}

Samples Cough(double level, uint64_t seed) {
  const Samples noise = LowPassed(WhiteNoise(0.3, 1, seed), 1500);
  return AtLevel(Shaped(Mixed(noise, Scaled(LowPassed(noise, 300), -1)),
                        [](double x) { return std::pow(std::sin(std::numbers::pi * x), 2); }),
                 level);
}

Samples Beep(double level, double hz, double seconds) {
  return AtLevel(Shaped(Tone(hz, seconds, {.harmonics = {1}}),
                        [](double x) { return std::min(1.0, 20 * std::min(x, 1 - x)); }),
                 level);
}

}  // namespace timbrel
