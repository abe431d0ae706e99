#include "models/training/tracker/practice_room.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "audio/excerpt.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"
#include "models/training/tracker/strokes.h"

namespace timbrel {
namespace {

constexpr double kRateHz = Phrase::kSampleRateHz;

// A level beep, perhaps of a square wave, or the few dying modes of a wood block.
std::vector<float> DrawTick(double pitch_factor, Random random) {
  const bool beeps = random.Chance(0.5);
  const double hz = pitch_factor * LogUniform(random, 600, 2200);
  const double seconds = beeps ? LogUniform(random, 0.015, 0.1) : 0.15;
  const double decay_per_s =
      beeps ? random.Below(2) * random.Uniform(0, 50) : LogUniform(random, 30, 300);
  const double edge_s = LogUniform(random, 0.0002, beeps ? 0.008 : 0.001);
  const double overtone = beeps ? 2 + random.Below(2) : random.Uniform(1.3, 3.2);
  const double overtone_gain = random.Chance(beeps ? 0.6 : 0.2) ? 0 : random.Uniform(0.1, 0.7);
  const double noise_gain = beeps ? 0 : random.Uniform();
  std::vector<float> tick(static_cast<size_t>(seconds * kRateHz));
  for (size_t i = 0; i < tick.size(); ++i) {
    const double time_s = static_cast<double>(i) / kRateHz;
    const double phase = 2 * std::numbers::pi * hz * time_s;
    const double wave =
        std::sin(phase) + noise_gain * random.Noise() * std::exp(-400 * time_s) +
        (overtone * hz < kRateHz / 2 ? overtone_gain * std::sin(overtone * phase) : 0);
    tick[i] = static_cast<float>(wave * std::exp(-decay_per_s * time_s) *
                                 std::min({1.0, time_s / edge_s, (seconds - time_s) / edge_s}));
  }
  return tick;
}

}  // namespace

void AddMetronome(std::span<const Phrase::Onset> onsets, Random& random,
                  std::vector<float>& samples) {
  const Random timbre(random.Below(1 << 30));
  const std::array ticks = {DrawTick(1, timbre),
                            DrawTick(random.Chance(0.3) ? 1 : random.Uniform(1.1, 2.05), timbre)};
  const float gain = GainOf(random.Uniform(-17, 6)) * std::sqrt(PeakPower(samples));
  const double beat_s = 60 / random.Uniform(50, 200);
  const int beats_per_bar = 2 + random.Below(3);
  const bool follows = random.Chance(0.6);
  int beat = random.Below(beats_per_bar);
  double time_s = random.Uniform(0, beat_s);
  while ((time_s + 0.3) * kRateHz < static_cast<double>(samples.size())) {
    const auto near = std::ranges::lower_bound(onsets, time_s - 0.1, {}, &Phrase::Onset::time_s);
    const bool meets = follows && near != onsets.end() && near->time_s < time_s + 0.1;
    const double at_s = meets ? std::max(0.0, near->time_s + random.Uniform(-0.04, 0.04)) : time_s;
    const std::vector<float>& tick = ticks[beat++ % beats_per_bar == 0 ? 1 : 0];
    AddScaled(tick.data(), gain,
              std::span(samples).subspan(static_cast<size_t>(at_s * kRateHz), tick.size()));
    time_s += beat_s;
  }
}

Phrase PlayDrone(const Phrase& tune, Random& random) {
  constexpr std::array kUnderTune = {5, 7, 12, 12, 16, 19, 19, 24, 24, 28};
  const double midi =
      std::max<double>(kLowestNote, tune.onsets[random.Below(tune.onsets.size())].midi -
                                        kUnderTune[random.Below(kUnderTune.size())]);
  const WrittenNote note{random.Chance(0.6) ? 0 : random.Uniform(0, 0.5), kPhraseS + 0.5, midi, 1};
  return PlayNotes({DrawTone(midi, kPhraseS + 1, 0, random)}, {&note, 1},
                   {.release_s = 0.01, .swell_db = random.Below(2) * random.Uniform(0, 3)}, random);
}

Phrase PlayIntruder(const Phrase& tune, Random& random) {
  const auto [lowest, highest] = std::ranges::minmax(tune.onsets, {}, &Phrase::Onset::midi);
  const double away = 11 + random.Below(16);
  const bool under = highest.midi + away > kHighestNote ||
                     (lowest.midi - away > kLowestNote && random.Chance(0.8));
  const double midi =
      std::max<double>(kLowestNote + 2, under ? lowest.midi - away : highest.midi + away);
  std::vector<WrittenNote> notes;
  double time_s = random.Uniform(0, 0.6);
  while (time_s < kPhraseS) {
    notes.push_back({time_s, time_s + random.Uniform(0.08, 0.5), midi - 2 * random.Uniform(), 1});
    time_s += random.Uniform(0.6, 2);
  }
  return PlayNotes({DrawTone(midi, 1, random.Below(2) * random.Uniform(0, 15), random)}, notes,
                   {.release_s = LogUniform(random, 0.003, 0.05)}, random);
}

// A skip is made up for by the next, which repeats as much, so that the notes keep their times.
void AddDropouts(Random& random, std::vector<float>& samples) {
  const bool skips = random.Chance(0.4);
  const double mean_gap_s = LogUniform(random, 0.15, 1.2);
  const auto draw_gap = [&] {
    return static_cast<size_t>(kRateHz * mean_gap_s * random.Uniform(0.1, 1.9));
  };
  for (size_t at = draw_gap(); at < samples.size(); at += draw_gap()) {
    const auto lost = static_cast<size_t>(kRateHz * random.Uniform(0.001, 0.012));
    const size_t length = skips ? draw_gap() : lost;
    if (at + length + lost > samples.size()) break;
    if (skips) {
      std::copy_n(&samples[at + lost], length, &samples[at]);
    } else {
      std::fill_n(&samples[at], lost, 0.0F);
    }
    at += length;
  }
}

}  // namespace timbrel
