#include "models/training/tracker/phrase_synthesis.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "audio/audio.h"
#include "audio/excerpt.h"
#include "features/pitch/notes.h"
#include "models/training/augment/noises.h"

namespace timbrel {
namespace {

constexpr double kPhraseS = 5.5;
constexpr double kTickS = static_cast<double>(Phrase::kSamplesPerTick) / Phrase::kSampleRateHz;
constexpr size_t kLevelBlock = 512;
// A note is over somewhere between these shares of its peak's power.
constexpr float kSurelySoundingPower = 1e-3F;
constexpr float kSurelyOverPower = 1e-5F;

double LogUniform(Random& random, double low, double high) {
  return low * std::pow(high / low, random.Uniform());
}

// From 0 to 1 as `x` goes from 0 to 1.
double Ease(double x) { return 0.5 - 0.5 * std::cos(std::numbers::pi * std::clamp(x, 0.0, 1.0)); }

// How one phrase is played. It is drawn at random, within what players do.
struct Manner {
  bool sung;
  double beat_s;
  double slur_chance;
  double detached_chance;
  double release_s;
  double vibrato_semitones;
  double vibrato_hz;
  double tremolo;
  double drift_semitones;
};

Manner DrawManner(bool held, Random& random) {
  Manner manner{.sung = random.Chance(held ? 0.1 : 0.25)};
  manner.beat_s = manner.sung ? LogUniform(random, 0.12, 0.4) : LogUniform(random, 0.065, 0.4);
  manner.slur_chance = random.Chance(manner.sung ? 0 : 0.4) ? 0 : random.Uniform(0.3, 1);
  manner.detached_chance = random.Chance(0.5) ? 0.05 : random.Uniform();
  manner.release_s = LogUniform(random, 0.008, random.Chance(0.2) ? 0.3 : 0.06);
  manner.vibrato_semitones = random.Chance(manner.sung ? 0.6 : 0.3) ? random.Uniform(0.1, 1.05) : 0;
  manner.vibrato_hz = random.Uniform(4, 7.5);
  manner.tremolo = random.Chance(0.15) ? random.Uniform(0, 0.35) : 0;
  manner.drift_semitones = manner.sung ? random.Uniform(0.1, 0.35) : 0;
  return manner;
}

struct WrittenNote {
  double start_s;
  double end_s;
  double midi;
  double gain;
  bool slurred;  // From the note before.
  double glide_s = 0;
  double dip = 0;  // How far the level dips at a slur, from 0 to 1.
};

// Plays a run of slurred notes from one recorded clip, by bending its pitch without a new attack.
class Stroke {
 public:
  Stroke(const StockNote& stock, std::span<const WrittenNote> notes, const Manner& manner,
         Random& random)
      : stock_(stock),
        notes_(notes),
        manner_(manner),
        powers_(BlockPowers(stock.samples, kLevelBlock)),
        vibrato_phase_(random.Uniform(0, 2 * std::numbers::pi)),
        vibrato_delay_s_(random.Chance(0.3) ? 0.001 : random.Uniform(0.1, 0.5)),
        drift_hz_(random.Uniform(0.7, 3)) {
    const auto onset = static_cast<double>(stock.onset);
    const double middle = onset + Phrase::kSampleRateHz * random.Uniform(0.12, 0.4);
    // A slur to another clip starts in that clip's middle, without its attack, as with a key or a
    // valve.
    const bool slurred = notes[0].slurred && PowerAt(middle) > 0.05F;
    const bool led_in = !slurred && notes[0].end_s - notes[0].start_s > 0.25 && random.Chance(0.8);
    position_ = slurred ? middle : led_in ? 0 : onset;
    if (!notes[0].slurred && random.Chance(manner.sung ? 0.5 : 0.05)) {
      scoop_semitones_ = random.Uniform(-2.5, 1.2);
      scoop_s_ = std::min(random.Uniform(0.03, 0.2), (notes[0].end_s - notes[0].start_s) / 2.5);
    }
    if (manner.sung && random.Chance(0.3)) fall_semitones_ = random.Uniform(-2.5, 0.5);
    fade_in_s_ = slurred               ? random.Uniform(0.005, 0.04)
                 : random.Chance(0.15) ? random.Uniform(0.01, 0.06)
                                       : 0.001;
    lead_s_ = slurred ? fade_in_s_ / 2 : (onset - position_) / Phrase::kSampleRateHz;
    // A phrase may start at the clip's first sample.
    position_ += Phrase::kSampleRateHz * std::max(0.0, lead_s_ - notes[0].start_s);
  }

  void Play(double release_s, Phrase& phrase) {
    const double start_s = notes_[0].start_s - lead_s_;
    const double end_s = notes_.back().end_s;
    size_t announced = 0;
    for (auto tick = static_cast<size_t>(std::max(0.0, start_s / kTickS));
         tick < phrase.pitches.size(); ++tick) {
      const double time_s = static_cast<double>(tick) * kTickS;
      const double left =
          (static_cast<double>(stock_.samples.size()) - position_) / Phrase::kSampleRateHz;
      if (time_s > end_s + release_s || left < 0.01) break;
      const auto [midi, gain, settled] = CourseAt(time_s);
      const double envelope = Ease((time_s - start_s) / fade_in_s_ + 0.3) *
                              Ease(left / 0.03 - 0.3) *
                              std::pow(1 - std::max(0.0, time_s - end_s) / release_s, 2);
      const float power = PowerAt(position_);
      const bool young = time_s < notes_[0].start_s + 0.1;
      const bool sounding = young || power > kSurelySoundingPower;
      if (announced < notes_.size() && time_s >= notes_[announced].start_s) {
        if (!sounding) break;
        phrase.onsets.push_back({time_s, notes_[announced++].midi});
      }
      float& truth = phrase.pitches[tick];
      if (announced > 0 && time_s < end_s && sounding) {
        truth = settled ? static_cast<float>(midi) : Phrase::kUnsure;
      } else if (truth == Phrase::kSilent && power > kSurelyOverPower && time_s < end_s + 0.1) {
        truth = Phrase::kUnsure;
      }
      Add(std::exp2((midi - stock_.midi) / 12), gain * envelope,
          std::span(phrase.samples)
              .subspan(tick * Phrase::kSamplesPerTick, Phrase::kSamplesPerTick));
    }
  }

 private:
  struct Course {
    double midi;
    double gain;
    bool settled;
  };

  float PowerAt(double position) const {
    const auto block = static_cast<size_t>(position) / kLevelBlock;
    return block < powers_.size() ? powers_[block] : 0;
  }

  Course CourseAt(double time_s) const {
    const double age_s = time_s - notes_[0].start_s;
    Course course{notes_[0].midi, notes_[0].gain, true};
    double dips = 1;
    for (size_t i = 1; i < notes_.size(); ++i) {
      const double since_s = time_s - notes_[i].start_s;
      if (since_s < -0.1) break;
      const double way = Ease(since_s / notes_[i].glide_s + 0.5);
      course.midi += way * (notes_[i].midi - notes_[i - 1].midi);
      course.gain += Ease(since_s / 0.04 + 0.5) * (notes_[i].gain - notes_[i - 1].gain);
      course.settled = course.settled && std::abs(since_s) > 0.3 * notes_[i].glide_s;
      dips *= 1 - notes_[i].dip * Ease(1.2 - std::abs(since_s + 0.02) / 0.035);
    }
    const double wave =
        std::sin(2 * std::numbers::pi * manner_.vibrato_hz * age_s + vibrato_phase_);
    const double stray = scoop_semitones_ * (1 - Ease(age_s / scoop_s_)) +
                         fall_semitones_ * Ease((time_s - notes_.back().end_s) / 0.08 + 0.6);
    course.settled = course.settled && std::abs(stray) < 0.5;
    course.midi += stray + manner_.vibrato_semitones * Ease(age_s / vibrato_delay_s_) * wave +
                   manner_.drift_semitones * std::sin(2 * std::numbers::pi * drift_hz_ * age_s);
    course.gain *= dips * (1 + manner_.tremolo * wave);
    return course;
  }

  // Adds the clip's next samples to `out`, read `step` apart by Catmull-Rom interpolation.
  void Add(double step, double gain, std::span<float> out) {
    const double gain_step = (gain - gain_) / static_cast<double>(out.size());
    for (float& sample : out) {
      const auto whole = static_cast<size_t>(position_);
      if (whole + 3 >= stock_.samples.size()) return;
      const float* p = &stock_.samples[whole];
      const double t = position_ - static_cast<double>(whole);
      const double value =
          p[1] +
          0.5 * t *
              (p[2] - p[0] +
               t * (2 * p[0] - 5 * p[1] + 4 * p[2] - p[3] + t * (3 * (p[1] - p[2]) + p[3] - p[0])));
      sample += static_cast<float>((gain_ += gain_step) * value);
      position_ += step;
    }
  }

  const StockNote& stock_;
  std::span<const WrittenNote> notes_;
  const Manner& manner_;
  std::vector<float> powers_;
  double vibrato_phase_;
  double vibrato_delay_s_;
  double drift_hz_;
  double position_ = 0;
  double gain_ = 0;
  double fade_in_s_;
  double lead_s_;
  double scoop_semitones_ = 0;
  double scoop_s_ = 1;
  double fall_semitones_ = 0;
};

const StockNote& NearestStock(const StockInstrument& instrument, double midi, Random& random) {
  const double wanted = midi + random.Uniform(-0.7, 0.7);
  return *std::ranges::min_element(
      instrument, {}, [&](const StockNote& note) { return std::abs(note.midi - wanted); });
}

int DrawInterval(Random& random) {
  constexpr std::array kSizes = {0, 0, 0, 1, 1, 1, 1, 2, 2, 2, 2, 2, 3, 3, 4, 4, 5, 7, 9, 12};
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
                     std::exp2(random.Uniform(-0.5, 0.5)),
                     joined && random.Chance(manner.slur_chance)};
    if (note.slurred) {
      const bool slide = manner.sung || random.Chance(0.15);
      note.glide_s = std::min(0.6 * manner.beat_s,
                              slide ? random.Uniform(0.04, 0.15) : LogUniform(random, 0.002, 0.04));
      note.dip = interval == 0 ? random.Uniform(0.6, 1) : random.Chance(0.5) ? random.Uniform() : 0;
    }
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

// The noise of a consonant or a breath, which ends at `end_s`.
void AddConsonant(double end_s, Random& random, std::vector<float>& samples) {
  const auto length = static_cast<size_t>(Phrase::kSampleRateHz * random.Uniform(0.02, 0.1));
  const auto end = static_cast<size_t>(Phrase::kSampleRateHz * end_s);
  if (end < length || end > samples.size()) return;
  const std::vector<float> noise = DrawAmbience({}, length, random);
  const double gain = LogUniform(random, 0.02, 0.3);
  for (size_t i = 0; i < length; ++i)
    samples[end - length + i] += static_cast<float>(
        gain * noise[i] *
        std::sin(std::numbers::pi * static_cast<double>(i) / static_cast<double>(length)));
}

}  // namespace

Phrase PlayPhrase(const StockInstrument& instrument, Random& random) {
  constexpr double kLongestStrokeS = 1.3;
  constexpr double kWidestBendSemitones = 5.5;
  const bool held = random.Chance(0.35);
  const Manner manner = DrawManner(held, random);
  const double start_s =
      random.Chance(0.3) ? random.Uniform(0, 0.05) * random.Below(2) : random.Uniform(0.1, 1);
  const std::vector<WrittenNote> notes = held ? WriteHeldNotes(instrument, start_s, random)
                                              : WriteMelody(instrument, manner, start_s, random);
  Phrase phrase;
  phrase.pitches.resize(static_cast<size_t>((kPhraseS + 0.5) / kTickS));
  phrase.samples.resize(phrase.pitches.size() * Phrase::kSamplesPerTick);
  const bool bends = manner.sung || random.Chance(0.5);
  for (size_t first = 0, end = 1; first < notes.size(); first = end++) {
    while (end < notes.size() && notes[end].slurred &&
           (bends || notes[end].midi == notes[end - 1].midi) &&
           notes[end].end_s < notes[first].start_s + kLongestStrokeS &&
           std::abs(notes[end].midi - notes[first].midi) < kWidestBendSemitones)
      ++end;
    const bool slurs_on = end < notes.size() && notes[end].slurred;
    std::vector<WrittenNote> part(&notes[first], notes.data() + end);
    // Without its attack or a dip, a repeated note would have no boundary.
    if (first > 0 && std::abs(part[0].midi - notes[first - 1].midi) < 0.5) part[0].slurred = false;
    Stroke(NearestStock(instrument, part[0].midi, random), part, manner, random)
        .Play(slurs_on ? std::min(manner.release_s, 0.03) : manner.release_s, phrase);
  }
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
