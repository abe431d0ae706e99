#include "models/training/tracker/strokes.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "audio/excerpt.h"
#include "features/pitch/notes.h"

namespace timbrel {
namespace {

constexpr size_t kLevelBlock = 512;
// A note is over somewhere between these shares of its peak's power.
constexpr float kSurelySoundingPower = 1e-3F;
constexpr float kSurelyOverPower = 1e-5F;

// From 0 to 1 as `x` goes from 0 to 1.
double Ease(double x) { return 0.5 - 0.5 * std::cos(std::numbers::pi * std::clamp(x, 0.0, 1.0)); }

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
        drift_hz_(random.Uniform(0.7, 3)),
        swell_hz_(random.Uniform(0.3, 2)),
        growl_(random.Chance(0.03) ? random.Uniform(0.3, 1) : 0) {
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
    const double clip_s =
        (static_cast<double>(stock.samples.size()) - position_) / Phrase::kSampleRateHz;
    fall_end_s_ = std::min(notes.back().end_s, notes[0].start_s + clip_s) + 0.03;
    if (manner.sung && random.Chance(0.3)) fall_semitones_ = random.Uniform(-2.5, 0.5);
    if (fall_end_s_ - notes.back().start_s > 0.4 && random.Chance(manner.sag_chance)) {
      fall_semitones_ = random.Uniform(-4.5, -0.7);
      fall_s_ = std::min(random.Uniform(0.12, 0.5), (fall_end_s_ - notes.back().start_s) / 2.5);
      fall_fade_ = random.Uniform(0, 0.9);
    }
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
    constexpr double kGrowlS = 0.06;
    size_t announced = 0;
    for (auto tick = static_cast<size_t>(std::max(0.0, start_s / Phrase::kTickS));
         tick < phrase.pitches.size(); ++tick) {
      const double time_s = static_cast<double>(tick) * Phrase::kTickS;
      const double left =
          (static_cast<double>(stock_.samples.size()) - position_) / Phrase::kSampleRateHz;
      if (time_s > end_s + release_s || left < 0.01) break;
      const auto [midi, gain, settled] = CourseAt(time_s);
      const double envelope = Ease((time_s - start_s) / fade_in_s_ + 0.3) *
                              Ease(left / 0.03 - 0.3) *
                              std::pow(1 - std::max(0.0, time_s - end_s) / release_s, 2);
      const float power = IsReleased() ? 0 : PowerAt(position_);
      const bool young = time_s < notes_[0].start_s + 0.1;
      const bool sounding = young || power > kSurelySoundingPower;
      if (announced < notes_.size() && time_s >= notes_[announced].start_s) {
        if (!sounding) break;
        phrase.onsets.push_back({time_s, notes_[announced++].midi, time_s});
      }
      float& truth = phrase.pitches[tick];
      if (announced > 0 && time_s < end_s && sounding) {
        truth = settled ? static_cast<float>(midi) : Phrase::kUnsure;
        phrase.onsets.back().end_s = time_s;
      } else if (truth == Phrase::kSilent && power > kSurelyOverPower && time_s < end_s + 0.06) {
        truth = Phrase::kUnsure;
      }
      Add(std::exp2((midi - stock_.midi) / 12), gain * envelope,
          growl_ * std::exp(-(time_s - start_s) / kGrowlS),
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

  // Whether the clip is in the tail after its key was let go: faint, and falling fast.
  bool IsReleased() const {
    constexpr float kFaintPower = 0.01F;
    constexpr double kFallS = 0.15;
    constexpr float kLeftAfterFall = 0.08F;
    const float earlier = PowerAt(std::max(0.0, position_ - kFallS * Phrase::kSampleRateHz));
    return PowerAt(position_) < std::min(kFaintPower, kLeftAfterFall * earlier);
  }

  Course CourseAt(double time_s) const {
    const double age_s = time_s - notes_[0].start_s;
    Course course{notes_[0].midi, notes_[0].gain, true};
    double dips = 1;
    for (size_t i = 1; i < notes_.size(); ++i) {
      const double since_s = time_s - notes_[i].start_s;
      if (since_s < -0.3) break;
      const double way = Ease(since_s / notes_[i].glide_s + 0.5);
      course.midi += way * (notes_[i].midi - notes_[i - 1].midi);
      course.gain += Ease(since_s / 0.04 + 0.5) * (notes_[i].gain - notes_[i - 1].gain);
      course.settled = course.settled && std::abs(since_s) > 0.3 * notes_[i].glide_s;
      dips *= 1 - notes_[i].dip * Ease(1.2 - std::abs(since_s + 0.02) / 0.035);
    }
    const auto sine = [&](double hz, double phase = 0) {
      return std::sin(2 * std::numbers::pi * hz * age_s + phase);
    };
    const double wave = sine(manner_.vibrato_hz, vibrato_phase_ + sine(drift_hz_ / 2) / 2);
    const double fallen =
        std::pow(std::max(0.0, std::min(1.0, 1 + (time_s - fall_end_s_) / fall_s_)), 1.5);
    const double stray = scoop_semitones_ * (1 - Ease(age_s / scoop_s_)) + fall_semitones_ * fallen;
    course.settled = course.settled && std::abs(stray) < 0.5;
    course.midi += stray + manner_.vibrato_semitones * Ease(age_s / vibrato_delay_s_) * wave +
                   manner_.drift_semitones * sine(drift_hz_);
    course.gain *= dips * (1 + manner_.tremolo * wave) * (1 - fall_fade_ * fallen) *
                   (1 - manner_.flutter * (1 + sine(manner_.flutter_hz, sine(drift_hz_))) / 2) *
                   std::pow(10, manner_.swell_db * sine(swell_hz_, vibrato_phase_) / 20);
    return course;
  }

  // Adds the clip's next samples to `out`, read `step` apart. A `growl` makes every second period
  // weaker, which sounds the octave below.
  void Add(double step, double gain, double growl, std::span<float> out) {
    constexpr double kFaintestGrowl = 0.01;
    const double growl_step = std::numbers::pi * MidiToHz(stock_.midi) / Phrase::kSampleRateHz;
    const double gain_step = (gain - gain_) / static_cast<double>(out.size());
    for (float& sample : out) {
      if (static_cast<size_t>(position_) + 3 >= stock_.samples.size()) return;
      const double rough =
          growl > kFaintestGrowl ? 1 + growl * std::sin(growl_step * position_) : 1;
      sample +=
          static_cast<float>((gain_ += gain_step) * rough * Interpolate(stock_.samples, position_));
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
  double swell_hz_;
  double growl_;
  double position_ = 0;
  double gain_ = 0;
  double fade_in_s_;
  double lead_s_;
  double scoop_semitones_ = 0;
  double scoop_s_ = 1;
  double fall_semitones_ = 0;
  double fall_s_ = 0.08;
  double fall_end_s_;
  double fall_fade_ = 0;
};

const StockNote& NearestStock(const StockInstrument& instrument, double midi, Random& random) {
  const double wanted = midi + random.Uniform(-0.7, 0.7);
  return *std::ranges::min_element(
      instrument, {}, [&](const StockNote& note) { return std::abs(note.midi - wanted); });
}

}  // namespace

double LogUniform(Random& random, double low, double high) {
  return low * std::pow(high / low, random.Uniform());
}

Manner DrawManner(bool held, Random& random) {
  Manner manner{.sung = random.Chance(held ? 0.1 : 0.25)};
  manner.beat_s = manner.sung ? LogUniform(random, 0.12, 0.4) : LogUniform(random, 0.065, 0.4);
  manner.slur_chance = random.Chance(manner.sung ? 0 : 0.4) ? 0 : random.Uniform(0.3, 1);
  manner.detached_chance = random.Chance(0.5) ? 0.05 : random.Uniform();
  manner.release_s = LogUniform(random, 0.002, random.Chance(0.2) ? 0.3 : 0.06);
  manner.vibrato_semitones = random.Chance(manner.sung ? 0.6 : 0.3) ? random.Uniform(0.1, 1.05) : 0;
  manner.vibrato_hz = random.Uniform(4, 7.5);
  manner.tremolo = random.Chance(0.15) ? random.Uniform(0, 0.5) : 0;
  manner.drift_semitones = manner.sung          ? random.Uniform(0.1, 0.35)
                           : random.Chance(0.2) ? random.Uniform(0, 0.15)
                                                : 0;
  manner.flutter = random.Chance(held ? 0.1 : 0.02) ? random.Uniform(0.3, 1) : 0;
  manner.flutter_hz = random.Uniform(16, 36);
  manner.swell_db = random.Chance(0.3) ? random.Uniform(0, 5) : 0;
  manner.sag_chance = random.Chance(0.12) ? 0.6 : 0;
  return manner;
}

void PerhapsSlur(const Manner& manner, bool repeated, Random& random, WrittenNote& note) {
  note.slurred = random.Chance(manner.slur_chance);
  if (!note.slurred) return;
  const bool slide = manner.sung || random.Chance(0.15);
  note.glide_s = std::min(0.6 * manner.beat_s,
                          slide ? random.Uniform(0.04, 0.15) : LogUniform(random, 0.002, 0.04));
  note.dip = repeated ? random.Uniform(0.6, 1) : random.Chance(0.5) ? random.Uniform() : 0;
}

Phrase PlayNotes(const StockInstrument& instrument, std::span<const WrittenNote> notes,
                 const Manner& manner, Random& random) {
  constexpr double kLongestStrokeS = 1.3;
  constexpr double kWidestBendSemitones = 5.5;
  Phrase phrase;
  phrase.pitches.resize(static_cast<size_t>((kPhraseS + 0.5) / Phrase::kTickS));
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
  return phrase;
}

}  // namespace timbrel
