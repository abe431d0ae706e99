#include "models/training/augment/rooms.h"

#include <algorithm>
#include <cmath>

#include "audio/audio.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr size_t kDirectSamples = 40;

// The factor for each sample that lets a level fall by 60 dB in `seconds`.
double FallPerSample(double seconds, int rate_hz) {
  return std::pow(1e-3, 1 / (seconds * rate_hz));
}

// Echoes that grow denser into a tail of noise, whose treble dies first.
void SynthesiseRoom(double decay_s, int rate_hz, Random& random, std::span<float> response) {
  const double fall = FallPerSample(decay_s, rate_hz);
  const double treble_fall = FallPerSample(decay_s * random.Uniform(0.4, 1), rate_hz);
  const double dense_from = rate_hz * random.Uniform(0.005, 0.06);
  const size_t end = std::min(response.size(), static_cast<size_t>(decay_s * rate_hz));
  response[0] = 1;
  double gain = 1;
  double treble_gain = 1;
  double bass = 0;
  for (size_t i = kDirectSamples + random.Below(120); i < end; ++i) {
    const double density = std::clamp(std::pow(static_cast<double>(i) / dense_from, 2), 0.02, 1.0);
    const double echo =
        density == 1 || random.Chance(density) ? random.Noise() / std::sqrt(density) : 0;
    bass += 0.4 * (echo - bass);
    response[i] =
        static_cast<float>((gain *= fall) * bass + (treble_gain *= treble_fall) * (echo - bass));
  }
}

// Copies a measured room from its direct sound on, stretched in time, which moves its resonances.
// Most copies are also damped, because many measured rooms are halls.
void ReshapeRoom(std::span<const float> room, int rate_hz, Random& random,
                 std::span<float> response) {
  constexpr int64_t kLeadSamples = 8;
  const auto magnitude = [](float x) { return std::abs(x); };
  const float crest = std::abs(std::ranges::max(room, {}, magnitude));
  const int64_t direct =
      std::ranges::find_if(room, [&](float x) { return magnitude(x) >= crest / 3; }) - room.begin();
  room = room.subspan(std::max<int64_t>(0, direct - kLeadSamples));
  const double step = std::exp2(random.Uniform(-0.3, 0.5));
  const double fall =
      random.Chance(0.7) ? FallPerSample(0.3 * std::exp2(random.Uniform(0, 2.5)), rate_hz) : 1;
  double gain = 1 / crest;
  for (size_t i = 0; i < response.size() && gain * crest > 1e-5; ++i) {
    // The direct sound keeps its shape, which is the microphone's.
    const double position = i < kDirectSamples
                                ? static_cast<double>(i)
                                : kDirectSamples + step * static_cast<double>(i - kDirectSamples);
    const auto nearest = static_cast<size_t>(position + 0.5);
    if (nearest >= room.size()) break;
    response[i] = static_cast<float>(gain * room[nearest]);
    gain *= fall;
  }
}

}  // namespace

void DrawRoom(const Surroundings& surroundings, Setting setting, Random& random,
              std::span<float> response) {
  const bool small = setting == Setting::kPhone;
  if (!surroundings.rooms.empty() && random.Chance(small ? 0.35 : 0.6)) {
    ReshapeRoom(surroundings.rooms[random.Below(surroundings.rooms.size())],
                surroundings.sample_rate_hz, random, response);
  } else {
    const double decay_s = 0.15 * std::exp2(random.Uniform(0, small ? 2.2 : 3.2));
    SynthesiseRoom(decay_s, surroundings.sample_rate_hz, random, response);
  }
  const double tail_over_direct_db = setting == Setting::kStudio ? random.Uniform(-18, 0)
                                     : small                     ? random.Uniform(-18, 6)
                                                                 : random.Uniform(-10, 12);
  const std::span<float> direct = response.first(kDirectSamples);
  const std::span<float> tail = response.subspan(kDirectSamples);
  const auto gain =
      static_cast<float>(std::sqrt(std::pow(10, tail_over_direct_db / 10) * DotOf(direct, direct) /
                                   (DotOf(tail, tail) + 1e-12)));
  for (float& sample : tail) sample *= gain;
}

}  // namespace timbrel
