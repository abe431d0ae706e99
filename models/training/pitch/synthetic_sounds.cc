#include "models/training/pitch/synthetic_sounds.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "audio/audio.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

struct Patch {
  double hz;
  std::vector<double> harmonics = {1};  // Amplitudes.
  double drop_octaves = 0;
  double drop_s = 1;  // The time constants of the drop and of the level.
  double decay_s = 1e9;
  double drive = 0;  // Into a soft clipper.
  double seconds = 1;
};

std::vector<float> Play(int rate_hz, const Patch& patch) {
  constexpr size_t kTableSize = 4096;
  constexpr double kFadeSamples = 60;
  std::vector<double> table(kTableSize);
  for (size_t h = 1; h <= patch.harmonics.size(); ++h) {
    for (size_t i = 0; patch.harmonics[h - 1] != 0 && i < kTableSize; ++i)
      table[i] +=
          patch.harmonics[h - 1] *
          std::sin(2 * std::numbers::pi * static_cast<double>(h * i % kTableSize) / kTableSize);
  }
  std::vector<float> samples(static_cast<size_t>(patch.seconds * rate_hz));
  double position = 0;
  for (size_t i = 0; i < samples.size(); ++i) {
    const double t = static_cast<double>(i) / rate_hz;
    const double fade =
        std::min(1.0, static_cast<double>(std::min(i, samples.size() - i)) / kFadeSamples);
    const double wave =
        fade * std::exp(-t / patch.decay_s) * table[static_cast<size_t>(position) % kTableSize];
    samples[i] = static_cast<float>(patch.drive > 0 ? std::tanh(patch.drive * wave) : wave);
    position += patch.hz * std::exp2(patch.drop_octaves * std::exp(-t / patch.drop_s)) *
                kTableSize / rate_hz;
  }
  return samples;
}

}  // namespace

std::vector<float> SynthesiseNote(int note, int rate_hz, Random& random) {
  constexpr int kHighestBass = 48;
  constexpr double kHighestPartialHz = 7600;
  Patch patch{.hz = MidiToHz(note + random.Uniform(-0.3, 0.3)),
              .seconds = random.Uniform(0.5, 1.8)};
  if (note <= kHighestBass && random.Chance(0.5)) {
    patch.drop_octaves = random.Uniform(0.2, 2);
    patch.drop_s = random.Uniform(0.01, 0.07);
    patch.decay_s = random.Uniform(0.3, 1.5);
    patch.drive = random.Chance(0.7) ? random.Uniform(0.5, 4) : 0;
    return Play(rate_hz, patch);
  }
  if (random.Chance(0.5)) patch.decay_s = random.Uniform(0.25, 2);
  const int count = random.Chance(0.15) ? 1 : 2 + random.Below(60);
  const double slope = random.Uniform(0.7, 2);
  const bool odd_only = random.Chance(0.5);
  for (int h = 2; h <= count && h * patch.hz < kHighestPartialHz; ++h)
    patch.harmonics.push_back(odd_only && h % 2 == 0 ? 0 : std::pow(h, -slope));
  return Play(rate_hz, patch);
}

std::vector<float> SynthesiseStruckNote(int note, int rate_hz, Random& random) {
  struct Mode {
    double ratio;  // To the note's frequency.
    double amplitude;
    double life;  // As a share of the longest.
  };
  // The ratios are those of Fletcher and Rossing, The Physics of Musical Instruments. A
  // kettledrum's note is its lowest ringing mode, and a bell's lies an octave under the mode at
  // twice its frequency.
  const std::vector<Mode> kettledrum = {{0.82, 0.6, 0.08}, {1, 1, 1},         {1.5, 0.7, 0.9},
                                        {1.66, 0.3, 0.1},  {1.98, 0.45, 0.7}, {2.44, 0.3, 0.5},
                                        {2.9, 0.15, 0.4}};
  const std::vector<Mode> tubular_bell = {{0.62, 0.1, 1}, {1.22, 0.4, 1},   {2, 1, 0.9},
                                          {2.96, 1, 0.7}, {4.08, 0.7, 0.5}, {5.37, 0.4, 0.3},
                                          {6.8, 0.2, 0.2}};
  const std::vector<Mode> church_bell = {{0.5, 0.4, 1},   {1, 0.7, 0.6},    {1.19, 0.7, 0.6},
                                         {1.5, 0.2, 0.3}, {2, 1, 0.5},      {2.5, 0.2, 0.2},
                                         {3, 0.6, 0.25},  {4.15, 0.3, 0.15}};
  constexpr int kHighestKettledrum = 57;
  constexpr double kSeconds = 1.8;
  const double hz = MidiToHz(note + random.Uniform(-0.2, 0.2));
  const double longest_s = random.Uniform(0.4, 2);
  std::vector<float> samples(static_cast<size_t>(kSeconds * rate_hz));
  for (const Mode& mode : note <= kHighestKettledrum ? kettledrum
                          : random.Chance(0.6)       ? tubular_bell
                                                     : church_bell) {
    const double mode_hz =
        hz * mode.ratio * (mode.ratio == 1 || mode.ratio == 2 ? 1 : random.Uniform(0.985, 1.015));
    if (2 * mode_hz >= rate_hz) continue;
    const auto gain = static_cast<float>(mode.amplitude * std::exp2(random.Uniform(-1, 1)));
    AddScaled(Play(rate_hz, {.hz = mode_hz, .decay_s = longest_s * mode.life, .seconds = kSeconds})
                  .data(),
              gain, samples);
  }
  return samples;
}

std::vector<float> SynthesiseKick(int rate_hz, Random& random) {
  return Play(rate_hz, {.hz = random.Uniform(38, 90),
                        .drop_octaves = random.Uniform(1, 2.5),
                        .drop_s = random.Uniform(0.03, 0.08),
                        .decay_s = random.Uniform(0.02, 0.06),
                        .drive = random.Uniform(0.2, 2),
                        .seconds = 0.5});
}

}  // namespace timbrel
