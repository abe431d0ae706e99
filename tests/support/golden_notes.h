#ifndef TIMBREL_TESTS_SUPPORT_GOLDEN_NOTES_H_
#define TIMBREL_TESTS_SUPPORT_GOLDEN_NOTES_H_

#include <string>
#include <utility>
#include <vector>

#include "tests/support/signals.h"

namespace timbrel {

// The sounds behind tests/data/features-VERSION.csv. Each has some noise, so that no feature
// measures the rounding of floats.
inline std::vector<std::pair<std::string, Samples>> GoldenNotes() {
  const auto hissing = [](const Samples& sound, double level) {
    return Mixed(sound, WhiteNoise(static_cast<double>(sound.size()) / 16000, level));
  };
  return {
      {"plucked", hissing(Tone(196, 2, {.decay_per_s = 2.5}), 1e-3)},
      {"sung", hissing(Tone(523, 1, {.harmonics = {1, 0.8, 0.1, 0.4}, .vibrato_cents = 30}), 2e-3)},
      {"low", hissing(Tone(55, 0.6, {.harmonics = {1, 0.1, 0.7, 0.1, 0.5, 0.1, 0.3}}), 1e-3)},
      {"behind_noise", hissing(Joined({Silence(0.7), Tone(330, 1, {.decay_per_s = 1})}), 0.012)},
  };
}

// A3 with a major third and a fifth that are absent, just too faint for a chord, just loud enough,
// and as loud as A3.
inline std::vector<Samples> GoldenTriads() {
  std::vector<Samples> triads;
  for (const double level : {0.0, 0.02, 0.023, 0.2}) {
    const ToneShape upper = {.decay_per_s = 2, .level = level};
    triads.push_back(Mixed(Mixed(Tone(220, 1, {.decay_per_s = 2}), WhiteNoise(1, 1e-3)),
                           Mixed(Tone(277.18, 1, upper), Tone(329.63, 1, upper))));
  }
  return triads;
}

}  // namespace timbrel

#endif  // TIMBREL_TESTS_SUPPORT_GOLDEN_NOTES_H_
