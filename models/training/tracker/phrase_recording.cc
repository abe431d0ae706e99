#include <algorithm>
#include <cmath>
#include <numbers>

#include "audio/audio.h"
#include "audio/excerpt.h"
#include "features/math/fft.h"
#include "features/math/vector_math.h"
#include "models/training/augment/devices.h"
#include "models/training/augment/noises.h"
#include "models/training/augment/rooms.h"
#include "models/training/tracker/strokes.h"

namespace timbrel {
namespace {

void PassThroughRoom(const Surroundings& surroundings, Random& random,
                     std::vector<float>& samples) {
  constexpr int kSize = 1 << 17;
  static const RealFft kFft(kSize);
  RealFft::Buffer sound(kFft);
  std::ranges::copy(samples, sound.signal().begin());
  kFft.Forward(sound);
  Equalise(sound.spectrum(), random);
  if (random.Chance(0.1)) LimitBand(sound.spectrum(), Phrase::kSampleRateHz, random);
  if (random.Chance(0.2)) ColourAsPhone(sound.spectrum(), Phrase::kSampleRateHz, random);
  if (random.Chance(0.55)) {
    RealFft::Buffer room(kFft);
    DrawRoom(surroundings, random.Chance(0.7) ? Setting::kRoom : Setting::kStudio, random,
             room.signal().first(kSize - samples.size()));
    kFft.Forward(room);
    std::ranges::transform(sound.spectrum(), room.spectrum(), sound.spectrum().begin(),
                           std::multiplies());
  }
  kFft.Inverse(sound);
  std::copy_n(sound.signal().begin(), samples.size(), samples.begin());
}

// A machine's steady tone, at a mean square of about 1.
std::vector<float> DrawWhine(size_t length, Random& random) {
  const double step =
      2 * std::numbers::pi * 40 * std::exp2(random.Uniform(0, 6.5)) / Phrase::kSampleRateHz;
  const double overtone = random.Uniform(0, 0.7);
  std::vector<float> whine(length);
  for (size_t i = 0; i < length; ++i) {
    const double phase = step * static_cast<double>(i);
    whine[i] = static_cast<float>(1.3 * (std::sin(phase) + overtone * std::sin(2 * phase)));
  }
  return whine;
}

}  // namespace

void AddEcho(Random& random, std::vector<float>& samples) {
  const auto delay = static_cast<size_t>(Phrase::kSampleRateHz * random.Uniform(0.1, 0.7));
  const float gain = GainOf(random.Uniform(-18, -5));
  const std::vector<float> dry = samples;
  const std::vector<float>& repeated = random.Chance(0.5) ? samples : dry;
  for (size_t i = delay; i < samples.size(); ++i) samples[i] += gain * repeated[i - delay];
}

void AddBehind(std::span<const std::vector<float>> sounds, double least_under_db, Random& random,
               std::vector<float>& samples) {
  constexpr double kRangeDb = 15;
  if (sounds.empty()) return;
  const std::vector<float>& sound = sounds[random.Below(sounds.size())];
  const float gain = GainOf(-random.Uniform(least_under_db, least_under_db + kRangeDb)) *
                     std::sqrt(PeakPower(samples) / (PeakPower(sound) + 1e-20F));
  const auto end = static_cast<double>(sound.size() - 4);
  const double step = LogUniform(random, 0.8, 1.25);
  double position = random.Uniform(0, end);
  for (float& sample : samples) {
    sample += gain * Interpolate(sound, position);
    position = position + step < end ? position + step : 0;
  }
}

void Overdrive(Random& random, std::vector<float>& samples) {
  const auto drive =
      static_cast<float>(std::exp2(random.Uniform(0, 5)) / std::sqrt(PeakPower(samples) + 1e-20));
  for (float& sample : samples) sample = std::tanh(drive * sample);
}

void RecordPhrase(const Surroundings& surroundings, Random& random, std::vector<float>& samples) {
  if (random.Chance(0.04)) AddEcho(random, samples);
  if (random.Chance(0.85)) PassThroughRoom(surroundings, random, samples);
  const double level_db = random.Chance(0.15) ? random.Uniform(-62, -35) : random.Uniform(-35, -6);
  const float gain = GainOf(level_db) / std::sqrt(PeakPower(samples) + 1e-20F);
  for (float& sample : samples) sample *= gain;
  const auto add = [&](const std::vector<float>& sound, double db, size_t at = 0) {
    AddScaled(sound.data(), GainOf(db),
              std::span(samples).subspan(at, std::min(sound.size(), samples.size() - at)));
  };
  if (random.Chance(0.6))
    add(DrawAmbience(surroundings, samples.size(), random), level_db - random.Uniform(16, 50));
  if (random.Chance(0.08))
    add(DrawRumble(samples.size(), Phrase::kSampleRateHz, random),
        level_db - random.Uniform(8, 35));
  if (random.Chance(0.3)) {
    const double hum_db = std::min(level_db - 12, random.Uniform(-66, -38));
    add(DrawHum(samples.size(), Phrase::kSampleRateHz, random), hum_db,
        random.Chance(0.2) ? random.Below(Phrase::kSampleRateHz) : 0);
  }
  if (random.Chance(0.06))
    add(DrawWhine(samples.size(), random), std::min(level_db - 18, random.Uniform(-72, -48)));
  while (random.Chance(0.15)) {
    const size_t at = random.Below(samples.size());
    add(DrawKnock(Phrase::kSampleRateHz, random), level_db - random.Uniform(0, 30), at);
  }
  if (random.Chance(0.05)) ControlGain(samples, Phrase::kSampleRateHz, random);
}

}  // namespace timbrel
