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
  constexpr std::array kSizes = {0, 0, 0, 0, 0, 1, 1, 1, 1, 2, 2,  2,
                                 2, 2, 3, 3, 4, 4, 5, 5, 7, 9, 12, 12};
  if (random.Chance(0.02)) return random.Below(49) - 24;
  return kSizes[random.Below(kSizes.size())] * (random.Chance(0.5) ? 1 : -1);
}

std::vector<WrittenNote> WriteMelody(const StockInstrument& instrument, const Manner& manner,
                                     double start_s, double tuning, Random& random) {
  const auto [lowest, highest] = std::ranges::minmax_element(instrument, {}, &StockNote::midi);
  const double centre = std::round(instrument[random.Below(instrument.size())].midi) + tuning;
  const double low = std::max({lowest->midi - 3, centre - 15, kLowestNote - 0.4});
  const double high = std::min({highest->midi + 3, centre + 15, kHighestNote + 0.4});
  const double mistuning = manner.sung          ? random.Uniform(0.1, 0.4)
                           : random.Chance(0.4) ? random.Uniform(0, 0.3)
                                                : 0;
  const double accents = random.Chance(0.3) ? 1.2 : 0.5;  // In doublings of the gain.
  const double figure_chance = random.Chance(0.2) ? 0.4 : 0.06;
  // A passage may be played more softly than the rest.
  const double soft_from_s = random.Chance(0.2) ? random.Uniform(-2, kPhraseS) : kPhraseS;
  const double soft_until_s = soft_from_s + random.Uniform(0.5, 4);
  const double soft_gain = LogUniform(random, 0.12, 0.5);
  const bool even = random.Chance(manner.beat_s > 0.4 ? 0.7 : 0.4);
  const double held_share =
      manner.detached_chance == 1 ? random.Uniform(0.2, 0.7) : random.Uniform(0.5, 0.9);
  std::vector<WrittenNote> notes;
  double midi = centre;
  int interval = 0;
  int repeats = 0;  // How many more times a figure repeats: a trill, or one note again and again.
  for (double time_s = start_s; time_s < kPhraseS - 0.3;) {
    if (repeats == 0 && std::abs(interval) <= 2 && random.Chance(figure_chance))
      repeats = 3 + random.Below(8);
    interval = repeats > 0 ? -interval : DrawInterval(random);
    if (midi + interval < low || midi + interval > high) interval = -interval;
    if (midi + interval < low || midi + interval > high) interval = 0;
    midi += interval;
    constexpr std::array kBeats = {1.0, 1.0, 1.0, 1.0, 1.5, 2.0, 2.0, 3.0, 5.0};
    double seconds = manner.beat_s * random.Uniform(0.92, 1.15) *
                     (even || repeats > 0 ? 1 : kBeats[random.Below(kBeats.size())]);
    if (interval == 0) seconds = std::max(seconds, 0.09);
    repeats = std::max(0, repeats - 1);
    const bool joined = !notes.empty() && notes.back().end_s >= time_s;
    WrittenNote note{time_s, time_s + seconds, midi + mistuning * random.Uniform(-1, 1),
                     std::exp2(accents * random.Uniform(-1, 1))};
    if (time_s > soft_from_s && time_s < soft_until_s) note.gain *= soft_gain;
    if (joined) PerhapsSlur(manner, interval == 0, random, note);
    // A slow bend leads from one held pitch to another.
    const double room_s = joined ? std::min(seconds, time_s - notes.back().start_s) : 0;
    if (note.slurred && interval != 0 && room_s > 0.4 && random.Chance(0.4)) {
      note.glide_s = std::min(room_s - 0.25, random.Uniform(0.15, 0.45));
      note.dip = 0;
    }
    time_s += seconds;
    if (seconds > 0.1 && random.Chance(manner.detached_chance))
      note.end_s = note.start_s + std::max(0.06, seconds * held_share * random.Uniform(0.85, 1.1));
    if (random.Chance(0.06)) time_s += random.Uniform(0.1, 0.7);
    notes.push_back(note);
  }
  return notes;
}

std::vector<WrittenNote> WriteHeldNotes(const StockInstrument& instrument, double start_s,
                                        double tuning, Random& random) {
  std::vector<WrittenNote> notes;
  for (double time_s = start_s; time_s < kPhraseS - 1.5;) {
    const StockNote& stock = instrument[random.Below(instrument.size())];
    const double seconds = static_cast<double>(stock.samples.size()) / Phrase::kSampleRateHz;
    notes.push_back({time_s, time_s + seconds,
                     std::round(stock.midi) + tuning + 0.1 * random.Noise(), 1, false});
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
  double hz = 0;
  for (int resonances = random.Below(4); resonances > 0; --resonances) {
    if (hz == 0 || random.Chance(0.5)) hz = LogUniform(random, 1000, 6500);
    Resonate(hz, hz * LogUniform(random, 0.03, 0.4), noise);
  }
  const double gain = LogUniform(random, 0.03, 1);
  const double roundness = random.Uniform(0.1, 1);
  for (size_t i = 0; i < length; ++i)
    samples[end - length + i] += static_cast<float>(
        gain * noise[i] *
        std::pow(std::sin(std::numbers::pi * static_cast<double>(i) / static_cast<double>(length)),
                 roundness));
}

}  // namespace

Phrase PlayPhrase(const StockInstrument& instrument, double tuning, PhraseKind kind,
                  Random& random) {
  constexpr double kPupilShare = 0.2;
  const bool held = kind == PhraseKind::kAny && random.Chance(0.27);
  Manner manner = DrawManner(held, random);
  if (kind == PhraseKind::kDetached || random.Chance(kPupilShare))
    manner.beat_s = random.Uniform(0.3, 0.9);
  if (kind == PhraseKind::kDetached) manner.detached_chance = 1;
  const double start_s = random.Chance(0.3) ? random.Uniform(0, 0.05) * random.Below(2)
                                            : random.Uniform(0.1, random.Chance(0.2) ? 2.5 : 1);
  const std::vector<WrittenNote> notes =
      held ? WriteHeldNotes(instrument, start_s, tuning, random)
           : WriteMelody(instrument, manner, start_s, tuning, random);
  Phrase phrase = PlayNotes(instrument, notes, manner, random);
  for (const WrittenNote& note : notes) {
    if (manner.sung && (note.dip > 0.6 || !note.slurred) && random.Chance(0.5))
      AddConsonant(note.start_s, random, phrase.samples);
  }
  return phrase;
}

std::vector<Phrase> PlayRinging(const StockInstrument& instrument, Random& random) {
  const Manner manner{.beat_s = LogUniform(random, 0.12, 0.5),
                      .release_s = LogUniform(random, 0.01, 0.2)};
  const double start_s = random.Uniform(0, 0.7);
  const std::vector<WrittenNote> notes =
      WriteMelody(instrument, manner, start_s, random.Uniform(-0.5, 0.5), random);
  const double last_s = random.Uniform(2, kPhraseS);
  std::vector<std::vector<WrittenNote>> strings(2 + random.Below(6));
  for (size_t i = 0; i < notes.size() && notes[i].start_s < last_s; ++i) {
    std::vector<WrittenNote>& string = strings[i % strings.size()];
    if (!string.empty()) string.back().end_s = notes[i].start_s;
    string.push_back(
        {notes[i].start_s, kPhraseS, notes[i].midi + 0.03 * random.Noise(), notes[i].gain});
  }
  std::vector<Phrase> voices;
  for (const std::vector<WrittenNote>& string : strings)
    voices.push_back(PlayNotes(instrument, string, manner, random));
  return voices;
}

StockNote DrawTone(double midi, double seconds, double decay_per_s, Random& random) {
  constexpr double kHighestPartialHz = 6000;
  const int harmonics = static_cast<int>(LogUniform(random, 1, 40));
  const double slope = random.Uniform(0.5, 2.5);
  const double even_share = random.Chance(0.25) ? 0 : 1;
  const double unevenness = random.Chance(0.5) ? 0 : random.Uniform();  // In doublings.
  std::vector<float> samples(static_cast<size_t>(seconds * Phrase::kSampleRateHz));
  for (int h = 1; h <= harmonics; ++h) {
    std::complex<double> wave = std::pow(h, -slope) * (h % 2 == 0 ? even_share : 1) *
                                std::exp2(unevenness * random.Noise());
    if (h * MidiToHz(midi) > kHighestPartialHz) continue;
    const std::complex<double> turn =
        std::polar(std::exp(-decay_per_s / Phrase::kSampleRateHz),
                   2 * std::numbers::pi * h * MidiToHz(midi) / Phrase::kSampleRateHz);
    for (float& sample : samples) sample += static_cast<float>((wave *= turn).imag());
  }
  const float gain = 1 / std::sqrt(PeakPower(samples) + 1e-20F);
  for (float& sample : samples) sample *= gain;
  return {std::move(samples), midi};
}

StockInstrument DrawOscillator(Random& random) {
  const double decay_per_s = random.Chance(0.6) ? 0 : random.Uniform(0.5, 6);
  const double lowest = random.Uniform(kLowestNote + 3, kHighestNote - 14);
  const Random spectrum(random.Below(1 << 30));
  StockInstrument notes;
  for (const double midi : {lowest, lowest + 6, lowest + 12}) {
    Random same_spectrum = spectrum;
    notes.push_back(DrawTone(midi, 2.5, decay_per_s, same_spectrum));
  }
  return notes;
}

}  // namespace timbrel
