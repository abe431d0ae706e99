#include "models/training/tracker/phrase_synthesis.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "audio/audio.h"
#include "audio/excerpt.h"
#include "features/pitch/notes.h"
#include "models/training/tracker/strokes.h"

namespace timbrel {
namespace {

int DrawInterval(Random& random) {
  constexpr std::array kSizes = {0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 4, 4, 5, 7, 9, 12};
  return kSizes[random.Below(kSizes.size())] * (random.Chance(0.5) ? 1 : -1);
}

std::vector<WrittenNote> WriteMelody(const StockInstrument& instrument, const Manner& manner,
                                     double start_s, Random& random) {
  const auto [lowest, highest] = std::ranges::minmax(instrument, {}, &StockNote::midi);
  const double centre =
      instrument[random.Below(instrument.size())].midi + random.Uniform(-0.5, 0.5);
  const double low = std::max({lowest.midi - 3, centre - 13, kLowestNote - 0.4});
  const double high = std::min({highest.midi + 3, centre + 13, kHighestNote + 0.4});
  const bool even = random.Chance(0.4);
  std::vector<WrittenNote> notes;
  double midi = centre;
  int interval = 0;
  int repeats = 0;  // How many more times a figure repeats: a trill, or one note again and again.
  for (double time_s = start_s; time_s < kPhraseS - 0.3;) {
    if (repeats == 0 && std::abs(interval) <= 2 && random.Chance(0.08))
      repeats = 3 + random.Below(8);
    interval = repeats > 0 ? -interval : DrawInterval(random);
    if (midi + interval < low || midi + interval > high) interval = -interval;
    if (midi + interval < low || midi + interval > high) interval = 0;
    midi += interval;
    constexpr std::array kBeats = {1.0, 1.0, 1.0, 1.0, 1.5, 2.0, 2.0, 3.0, 5.0};
    double seconds = manner.beat_s * random.Uniform(0.92, 1.15) *
                     (even || repeats > 0 ? 1 : kBeats[random.Below(kBeats.size())]);
    if (interval == 0) seconds = std::max(seconds, 0.1);
    repeats = std::max(0, repeats - 1);
    const bool joined = !notes.empty() && notes.back().end_s >= time_s;
    WrittenNote note{time_s, time_s + seconds, midi + (manner.sung ? random.Uniform(-0.2, 0.2) : 0),
                     std::exp2(random.Uniform(-0.5, 0.5))};
    if (joined) PerhapsSlur(manner, interval == 0, random, note);
    time_s += seconds;
    if (seconds > 0.1 && random.Chance(manner.detached_chance))
      note.end_s = note.start_s + std::max(0.06, seconds * random.Uniform(0.5, 0.95));
    if (random.Chance(0.06)) time_s += random.Uniform(0.1, 0.7);
    notes.push_back(note);
  }
  return notes;
}

std::vector<WrittenNote> WriteHeldNotes(const StockInstrument& instrument, double start_s,
                                        Random& random) {
  std::vector<WrittenNote> notes;
  for (double time_s = start_s; time_s < kPhraseS - 1.5;) {
    const StockNote& stock = instrument[random.Below(instrument.size())];
    const double seconds = static_cast<double>(stock.samples.size()) / Phrase::kSampleRateHz;
    notes.push_back({time_s, time_s + seconds, stock.midi + random.Uniform(-0.7, 0.7), 1, false});
    time_s += seconds + random.Uniform(0.15, 0.6);
  }
  return notes;
}

// Passes noise through a two-pole resonator, and keeps its peak level.
void Resonate(double hz, double bandwidth_hz, std::vector<float>& noise) {
  const double radius = std::exp(-std::numbers::pi * bandwidth_hz / Phrase::kSampleRateHz);
  const double feedback = 2 * radius * std::cos(2 * std::numbers::pi * hz / Phrase::kSampleRateHz);
  const float power = PeakPower(noise);
  for (size_t i = 2; i < noise.size(); ++i)
    noise[i] += static_cast<float>(feedback * noise[i - 1] - radius * radius * noise[i - 2]);
  const float gain = std::sqrt(power / (PeakPower(noise) + 1e-20F));
  for (float& sample : noise) sample *= gain;
}

// The noise of a consonant or a breath, which ends at `end_s`. The mouth gives most a resonance.
void AddConsonant(double end_s, Random& random, std::vector<float>& samples) {
  const auto length = static_cast<size_t>(Phrase::kSampleRateHz * random.Uniform(0.02, 0.15));
  const auto end = static_cast<size_t>(Phrase::kSampleRateHz * end_s);
  if (end < length || end > samples.size()) return;
  std::vector<float> noise(length);
  for (float& sample : noise) sample = random.Noise();
  for (int resonances = random.Below(3); resonances > 0; --resonances) {
    const double hz = LogUniform(random, 1200, 6500);
    Resonate(hz, hz * LogUniform(random, 0.03, 0.4), noise);
  }
  const double gain = LogUniform(random, 0.03, 0.8);
  for (size_t i = 0; i < length; ++i)
    samples[end - length + i] += static_cast<float>(
        gain * noise[i] *
        std::sin(std::numbers::pi * static_cast<double>(i) / static_cast<double>(length)));
}

}  // namespace

Phrase PlayPhrase(const StockInstrument& instrument, Random& random) {
  const bool held = random.Chance(0.35);
  const Manner manner = DrawManner(held, random);
  const double start_s =
      random.Chance(0.3) ? random.Uniform(0, 0.05) * random.Below(2) : random.Uniform(0.1, 1);
  const std::vector<WrittenNote> notes = held ? WriteHeldNotes(instrument, start_s, random)
                                              : WriteMelody(instrument, manner, start_s, random);
  Phrase phrase = PlayNotes(instrument, notes, manner, random);
  for (const WrittenNote& note : notes) {
    if (manner.sung && (note.dip > 0.6 || !note.slurred) && random.Chance(0.5))
      AddConsonant(note.start_s, random, phrase.samples);
  }
  return phrase;
}

StockInstrument DrawOscillator(Random& random) {
  constexpr double kHighestPartialHz = 6000;
  const int harmonics = static_cast<int>(LogUniform(random, 1, 30));
  const double slope = random.Uniform(0.5, 2.5);
  const double even_share = random.Chance(0.25) ? 0 : 1;
  const double decay_per_s = random.Chance(0.6) ? 0 : random.Uniform(0.5, 6);
  const double lowest = random.Uniform(kLowestNote + 3, kHighestNote - 14);
  StockInstrument notes;
  for (const double midi : {lowest, lowest + 6, lowest + 12}) {
    std::vector<float> samples(5 * Phrase::kSampleRateHz / 2);
    for (int h = 1; h <= harmonics && h * MidiToHz(midi) < kHighestPartialHz; ++h) {
      std::complex<double> wave = std::pow(h, -slope) * (h % 2 == 0 ? even_share : 1);
      const std::complex<double> turn =
          std::polar(std::exp(-decay_per_s / Phrase::kSampleRateHz),
                     2 * std::numbers::pi * h * MidiToHz(midi) / Phrase::kSampleRateHz);
      for (float& sample : samples) sample += static_cast<float>((wave *= turn).imag());
    }
    notes.push_back({std::move(samples), midi});
  }
  return notes;
}

}  // namespace timbrel
