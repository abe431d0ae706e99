#include "models/training/pitch/chord_training.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"
#include "features/tonal/chord_description.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

constexpr size_t kChordSamples = Phrase::kSampleRateHz;

// Draws a chord of two pitch classes or more, as semitones above its lowest note.
std::vector<int> DrawVoicing(Random& random) {
  const std::vector<std::vector<int>> shapes = {
      {0, 4, 7},     {0, 3, 7}, {0, 4, 7}, {0, 3, 7}, {0, 4, 7, 10}, {0, 3, 7, 10},
      {0, 4, 7, 11}, {0, 5, 7}, {0, 3, 6}, {0, 4},    {0, 3},        {0, 2}};
  std::vector<int> notes = shapes[random.Below(shapes.size())];
  if (random.Chance(0.4)) notes.push_back(notes[random.Below(notes.size())] + 12);
  const int octaves = random.Chance(0.5) ? 3 : 1 + random.Below(2);
  for (int& note : std::span(notes).subspan(random.Chance(0.7) ? 1 : 0))
    note += 12 * random.Below(octaves);
  std::ranges::sort(notes);
  const int lowest = notes[0];
  for (int& note : notes) note -= lowest;
  return notes;
}

// Adds a note to `sound`, from the sample `at` on. Returns false if the instrument has no clip near
// that note.
bool AddNote(const StockInstrument& instrument, double midi, float gain, size_t at,
             std::vector<float>& sound) {
  constexpr double kMostTransposed = 5;
  const StockNote& stock = *std::ranges::min_element(
      instrument, {}, [&](const StockNote& note) { return std::abs(note.midi - midi); });
  if (std::abs(stock.midi - midi) > kMostTransposed) return false;
  const auto source = std::span(stock.samples).subspan(stock.onset);
  const std::vector<float> note =
      Resample(source.first(std::min(source.size(), 3 * kChordSamples / 2)),
               Phrase::kSampleRateHz * std::exp2((midi - stock.midi) / 12), Phrase::kSampleRateHz)
          .value();
  AddScaled(note.data(), gain,
            std::span(sound).subspan(at, std::min(note.size(), sound.size() - at)));
  return true;
}

// Gives a note a vibrato or a slide. Those spread each harmonic over several peaks, which the SVM
// must not take for further notes.
std::vector<float> Wavering(std::span<const float> sound, Random& random) {
  const double depth = random.Chance(0.75) ? random.Uniform(0.15, 1.3) : 0;
  const double slide = random.Chance(depth > 0 ? 0.2 : 1) ? random.Uniform(-3, 3) : 0;
  const double slide_samples = Phrase::kSampleRateHz * random.Uniform(0.05, 0.3);
  const double turn = 2 * std::numbers::pi * random.Uniform(4, 8) / Phrase::kSampleRateHz;
  const double phase = random.Uniform(0, 2 * std::numbers::pi);
  std::vector<float> bent(sound.size());
  double position = 0;
  for (size_t i = 0; i < bent.size() && position + 1 < static_cast<double>(sound.size()); ++i) {
    const auto whole = static_cast<size_t>(position);
    bent[i] = std::lerp(sound[whole], sound[whole + 1],
                        static_cast<float>(position - std::floor(position)));
    const auto age = static_cast<double>(i);
    position += std::exp2(
        (depth * std::sin(turn * age + phase) + slide * std::exp(-age / slide_samples)) / 12);
  }
  return bent;
}

// Plays a random note or chord, and describes it. Empty if the instrument cannot play it.
std::vector<float> DescribeDraw(const StockInstrument& instrument, bool chord,
                                const Surroundings& surroundings, const PitchHead& pitch,
                                Random& random) {
  constexpr size_t kLongestStrumSamples = 400;
  const double lowest = instrument[random.Below(instrument.size())].midi +
                        random.Uniform(-0.5, 0.5) - (chord ? random.Below(2) * 7 : 0);
  std::vector<float> sound(kChordSamples);
  for (const int step : chord ? DrawVoicing(random) : std::vector{0}) {
    const double midi = lowest + step + random.Uniform(-0.03, 0.03);
    const auto gain = static_cast<float>(random.Uniform(0.5, 1));
    if (!AddNote(instrument, midi, gain, chord ? random.Below(kLongestStrumSamples) : 0, sound))
      return {};
  }
  if (!chord && random.Chance(0.3)) sound = Wavering(sound, random);
  if (random.Chance(0.6)) RecordPhrase(surroundings, random, sound);
  const double f0_hz = pitch.Vote(ProposeNotePitches(sound, 2)).frequency_hz;
  return f0_hz > 0 ? DescribeAsChord(sound, f0_hz, Phrase::kSampleRateHz) : std::vector<float>();
}

}  // namespace

absl::StatusOr<v1::Head> TrainChordHead(std::span<const StockInstrument* const> instruments,
                                        const Surroundings& surroundings, const PitchHead& pitch,
                                        int count, int threads) {
  constexpr float kGamma = 0.8F;
  constexpr int kOscillatorStride = 15;
  std::vector<std::vector<float>> rows(count);
  TIMBREL_RETURN_IF_ERROR(ParallelFor(count, threads, [&](size_t i) {
    Random random(0, i);
    while (rows[i].empty()) {
      const StockInstrument oscillator =
          i % kOscillatorStride == 0 ? DrawOscillator(random) : StockInstrument();
      rows[i] = DescribeDraw(
          oscillator.empty() ? *instruments[random.Below(instruments.size())] : oscillator,
          i % 2 == 0, surroundings, pitch, random);
    }
    return absl::OkStatus();
  }));
  Matrix vectors;
  std::vector<int> classes;
  for (const std::vector<float>& row : rows) {
    classes.push_back(vectors.rows() % 2);
    vectors.AppendRow(row);
  }
  const Projection projection = FitScaling(vectors);
  TIMBREL_ASSIGN_OR_RETURN(const TrainedSvm svm, TrainSvm(projection.Apply(vectors), classes,
                                                          {.c = 8,
                                                           .gamma = kGamma,
                                                           .class_weights = {1, 2},
                                                           .max_working_set = 6000,
                                                           .threads = threads}));
  return PackHead(std::vector<std::string>{"chord", "note"}, projection, svm, kGamma);
}

}  // namespace timbrel
