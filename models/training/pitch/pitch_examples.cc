#include "models/training/pitch/pitch_examples.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/onset/noise_discount.h"
#include "features/pitch/notes.h"
#include "models/frontend/analyzer.h"
#include "models/frontend/front_end.h"
#include "models/training/augment/augment.h"
#include "models/training/augment/noises.h"
#include "models/training/pitch/synthetic_sounds.h"

namespace timbrel {
namespace {

constexpr double kPitchMinSnrDb = 5;
constexpr double kCounterMinSnrDb = 15;

// What the front end hands to the note head: the most prominent sound, or else the loudest. Empty
// for silence.
std::vector<float> StretchToJudge(std::span<const float> samples, int rate_hz, bool prominent) {
  const std::optional<TrimmedClip> clip = TrimClip(samples);
  if (!clip || PeakPower(clip->samples) < kSilentPower) return {};
  const Matrix power = SearchSpectrogram(clip->samples);
  const FoundSounds found = FindSounds(power, rate_hz);
  const FoundSound& sound = found.candidates[prominent ? 0 : found.loudest];
  return SamplesForPitch(sound, clip->samples, MeasureLeadNoise(power, sound),
                         static_cast<size_t>(kMaxNoteS * rate_hz));
}

// As an organ's stops do, adds the note's own octave, louder than the note.
absl::StatusOr<std::vector<float>> AddOctaveStop(std::span<const float> clip, int rate_hz,
                                                 Random& random) {
  std::vector<float> note =
      FindExcerpt(clip, static_cast<size_t>(kMaxNoteS * rate_hz)).value_or(Excerpt()).samples;
  TIMBREL_ASSIGN_OR_RETURN(const std::vector<float> octave, Resample(note, 2 * rate_hz, rate_hz));
  const auto gain = static_cast<float>(std::pow(10, random.Uniform(3, 16) / 20));
  note.resize(octave.size());
  for (size_t i = 0; i < note.size(); ++i) note[i] += gain * octave[i];
  return note;
}

// Mixes a chord of one instrument, or a band of several. Empty if the draw has fewer than three
// pitch classes.
std::vector<float> MixNotes(std::span<const MixingStock> stock, bool one_instrument, int rate_hz,
                            Random& random) {
  std::vector<float> mix(rate_hz);
  std::set<int> pitch_classes;
  const size_t first = random.Below(stock.size());
  const size_t voices = 3 + random.Below(one_instrument ? 2 : 4);
  for (int attempt = 0; attempt < 12 && pitch_classes.size() < voices; ++attempt) {
    const MixingStock& voice = stock[one_instrument ? (first + random.Below(10)) % stock.size()
                                                    : random.Below(stock.size())];
    if (voice.labels.note ? !pitch_classes.insert(*voice.labels.note % 12).second : one_instrument)
      continue;
    const auto gain = static_cast<float>(random.Uniform(0.55, 1));
    const size_t delay = random.Below(one_instrument ? 400 : 2400);
    for (size_t i = 0; i < voice.samples.size() && delay + i < mix.size(); ++i)
      mix[delay + i] += gain * voice.samples[i];
  }
  return pitch_classes.size() < 3 ? std::vector<float>() : mix;
}

// Turns a note into syllables whose pitch never rests, as in speech. Empty for a note outside the
// range of voices.
std::vector<float> GlideLikeSpeech(const MixingStock& voice, int rate_hz, Random& random) {
  if (voice.labels.note.value_or(0) < 40 || *voice.labels.note > 66) return {};
  const double depth = random.Uniform(1.5, 4);
  const double glide_hz = random.Uniform(0.8, 2.5);
  const double phase = random.Uniform(0, 6.3);
  const double syllable_hz = random.Uniform(3, 6);
  std::vector<float> speech;
  for (double position = 0; position + 1 < static_cast<double>(voice.samples.size());) {
    const double t = static_cast<double>(speech.size()) / rate_hz;
    const auto whole = static_cast<size_t>(position);
    const double sample =
        std::lerp(voice.samples[whole], voice.samples[whole + 1], position - std::floor(position));
    speech.push_back(
        static_cast<float>(sample * std::abs(std::sin(std::numbers::pi * syllable_hz * t))));
    position += std::exp2(depth / 12 * std::sin(2 * std::numbers::pi * glide_hz * t + phase));
  }
  return speech;
}

// Makes a second of noise, from a rumble to a hiss, steady or dying away.
std::vector<float> MakeNoise(int rate_hz, Random& random) {
  const auto memory = static_cast<float>(random.Chance(0.7) ? 1 - std::exp2(random.Uniform(-8, 0))
                                                            : random.Uniform(-0.9, 0));
  const auto fall = static_cast<float>(random.Chance(0.6) ? 1 : 1 - random.Uniform(1e-4, 2e-3));
  std::vector<float> noise(rate_hz);
  float state = 0;
  float gain = 1;
  for (float& sample : noise) {
    state = memory * state + random.Noise();
    sample = (gain *= fall) * state;
  }
  return noise;
}

absl::StatusOr<PitchExample> MakeCounterExample(std::span<const MixingStock> stock,
                                                const Surroundings& surroundings, Random& random) {
  constexpr int kBassNotes = 28;
  const int rate_hz = surroundings.sample_rate_hz;
  PitchExample example{SoundType::kUnpitched};
  std::vector<float> sound;
  if (random.Chance(0.5)) {
    example.nature = SoundType::kMixture;
    sound = random.Chance(0.43)
                ? GlideLikeSpeech(stock[random.Below(stock.size())], rate_hz, random)
                : MixNotes(stock, random.Chance(0.5), rate_hz, random);
  } else if (random.Chance(0.12)) {
    constexpr int kLowestStruck = 38;
    constexpr int kStruckNotes = 42;
    example.nature = SoundType::kNote;
    example.note = kLowestStruck + random.Below(kStruckNotes);
    sound = SynthesiseStruckNote(*example.note, rate_hz, random);
  } else if (random.Chance(0.5)) {
    example.nature = SoundType::kNote;
    example.note = kLowestNote +
                   random.Below(random.Chance(0.6) ? kBassNotes : kHighestNote - kLowestNote + 1);
    sound = SynthesiseNote(*example.note, rate_hz, random);
  } else {
    sound = random.Chance(0.15)  ? SynthesiseKick(rate_hz, random)
            : random.Chance(0.6) ? DrawKnock(rate_hz, random)
                                 : MakeNoise(rate_hz, random);
  }
  if (random.Chance(0.5)) {
    TIMBREL_ASSIGN_OR_RETURN(Variant variant, MakeVariant(sound, kCounterMinSnrDb, random,
                                                          Setting::kRoom, surroundings));
    if (example.note) *example.note += variant.semitones;
    if (example.note && (*example.note < kLowestNote || *example.note > kHighestNote))
      return example;
    sound = std::move(variant.samples);
  }
  const std::vector<float> stretch =
      StretchToJudge(sound, rate_hz, example.nature != SoundType::kUnpitched);
  if (!stretch.empty()) example.frames = ProposeNotePitches(stretch, kProminentNoteFrames, rate_hz);
  return example;
}

}  // namespace

absl::StatusOr<std::vector<PitchExample>> MakePitchExamples(std::span<const float> clip,
                                                            const ClipLabels& labels, uint64_t seed,
                                                            const Surroundings& surroundings) {
  const int rate_hz = surroundings.sample_rate_hz;
  std::vector<PitchExample> examples;
  if (!labels.note && !labels.unpitched) return examples;
  const SoundType nature = labels.note ? SoundType::kNote : SoundType::kUnpitched;
  Random random(seed);
  const auto add = [&](std::span<const float> samples, int semitones) {
    const std::optional<int> note =
        labels.note ? std::optional(*labels.note + semitones) : std::nullopt;
    const std::vector<float> stretch = StretchToJudge(samples, rate_hz, note.has_value());
    if (stretch.empty() || (note && (*note < kLowestNote || *note > kHighestNote))) return;
    examples.push_back(
        {nature, note, labels.group, ProposeNotePitches(stretch, kProminentNoteFrames, rate_hz)});
    const auto length = std::min(stretch.size(), static_cast<size_t>(random.Uniform(600, 1600)));
    if (note && MidiToHz(*note) * static_cast<double>(length) < 3.0 * rate_hz) return;
    const size_t start =
        random.Below(std::min<size_t>(stretch.size() - length, labels.note ? 1600 : 0) + 1);
    examples.push_back({nature,
                        note,
                        labels.group,
                        {ProposePitches(std::span(stretch).subspan(start, length), rate_hz)}});
  };
  add(clip, 0);
  if (labels.note.value_or(kHighestNote) < 84 && random.Chance(0.15)) {
    TIMBREL_ASSIGN_OR_RETURN(const std::vector<float> doubled,
                             AddOctaveStop(clip, rate_hz, random));
    add(doubled, 0);
  }
  // Unpitched clips are rarer, so each gets more altered copies.
  for (int i = 0; i < (labels.note ? 1 : 3); ++i) {
    TIMBREL_ASSIGN_OR_RETURN(const Variant variant,
                             MakeVariant(clip, labels.note ? kPitchMinSnrDb : kCounterMinSnrDb,
                                         random, Setting::kRoom, surroundings));
    add(variant.samples, variant.semitones);
  }
  return examples;
}

absl::StatusOr<std::vector<PitchExample>> MakeCounterExamples(std::span<const MixingStock> stock,
                                                              uint64_t seed,
                                                              const Surroundings& surroundings) {
  Random random(seed);
  TIMBREL_ASSIGN_OR_RETURN(const auto example, MakeCounterExample(stock, surroundings, random));
  return example.frames.empty() ? std::vector<PitchExample>() : std::vector{example};
}

}  // namespace timbrel
