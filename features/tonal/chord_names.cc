#include "features/tonal/chord_names.h"

#include <algorithm>
#include <cmath>

#include "features/pitch/notes.h"

namespace timbrel {
namespace {

constexpr int kOctave = 12;
constexpr int kFifth = 7;
// A pitch class's log odds are held within this, because any one note may be misheard.
constexpr float kMostOdds = 7;
// A seventh chord is played without its fifth this often.
constexpr double kOmittedFifthShare = 0.2;
// Each inversion is this much rarer than the root position.
constexpr double kInversionShare = 0.08;
// The lowest note is misheard about this often, as when a microphone has no bass.
constexpr double kWrongBassChance = 0.02;
// The prior of one note, and that of each pair of notes without a name.
constexpr double kOneNotePrior = 0.1;
constexpr double kDyadPrior = 0.002;

using ByPitchClass = std::array<double, kOctave>;

// For each pitch class, how much likelier the sound is with it than without.
ByPitchClass LikelihoodRatios(const KeyOdds& odds) {
  ByPitchClass ratios{};
  for (size_t key = 0; key < odds.size(); ++key) ratios[key % kOctave] += std::exp(odds[key]);
  for (double& ratio : ratios)
    ratio = std::clamp<double>(ratio, std::exp(-kMostOdds), std::exp(kMostOdds));
  return ratios;
}

struct Hypothesis {
  int root = 0;
  const ChordQuality* quality = nullptr;
  int bass = 0;
  double weight = 0;

  bool Has(int key) const { return quality->HasTone(root, key); }
};

double LikelihoodOfTones(const Hypothesis& chord, const ByPitchClass& ratios) {
  double likelihood = 1;
  for (const int interval : chord.quality->intervals) {
    const double ratio = ratios[(chord.root + interval) % kOctave];
    const bool optional = interval == kFifth && chord.quality->intervals.size() > 3;
    likelihood *= optional ? std::lerp(ratio, 1.0, kOmittedFifthShare) : ratio;
  }
  return likelihood;
}

// For each of the chord's pitch classes, the chance that it is the lowest that sounds.
ByPitchClass ChancesOfBass(const Hypothesis& chord, const KeyOdds& odds) {
  ByPitchClass chances{};
  double none_lower = 1;
  for (int key = 0; key < std::ssize(odds); ++key) {
    if (!chord.Has(key)) continue;
    chances[key % kOctave] += none_lower * ChanceOfOdds(odds[key]);
    none_lower *= 1 - ChanceOfOdds(odds[key]);
  }
  return chances;
}

double WeightWithoutName(const ByPitchClass& ratios) {
  double weight = 0;
  for (int low = 0; low < kOctave; ++low) {
    weight += kOneNotePrior * ratios[low];
    for (int high = low + 1; high < kOctave; ++high)
      weight += kDyadPrior * ratios[low] * ratios[high];
  }
  return weight;
}

std::string PitchClassName(int pitch_class) {
  std::string name = NoteName(kOctave + pitch_class);
  name.pop_back();  // The octave's number.
  return name;
}

// The likeliest key of each of the chord's tones, unless it is surely absent. Its octaves count
// only if they are clear, because harmonics pass for them.
std::vector<int> NotesOf(const Hypothesis& chord, const KeyOdds& odds) {
  constexpr float kClearOdds = 3;
  std::vector<int> notes;
  for (int key = 0; key < std::ssize(odds); ++key) {
    float best_of_class = odds[key];
    for (int other = key % kOctave; other < std::ssize(odds); other += kOctave)
      best_of_class = std::max(best_of_class, odds[other]);
    if (chord.Has(key) &&
        (odds[key] > kClearOdds || (odds[key] == best_of_class && odds[key] > -kMostOdds / 2)))
      notes.push_back(key);
  }
  return notes;
}

}  // namespace

bool ChordQuality::HasTone(int root, int key) const {
  return std::ranges::count(intervals, (key + kOctave - root) % kOctave) > 0;
}

double ChanceOfOdds(float log_odds) { return 1 / (1 + std::exp(-log_odds)); }

std::span<const ChordQuality> ChordQualities() {
  static const auto* const kQualities = new std::vector<ChordQuality>{
      {"", {0, 4, 7}, 0.42},       {"m", {0, 3, 7}, 0.27},         {"7", {0, 4, 7, 10}, 0.08},
      {"m7", {0, 3, 7, 10}, 0.06}, {"maj7", {0, 4, 7, 11}, 0.04},  {"5", {0, 7}, 0.06},
      {"sus4", {0, 5, 7}, 0.02},   {"sus2", {0, 2, 7}, 0.015},     {"dim", {0, 3, 6}, 0.015},
      {"aug", {0, 4, 8}, 0.008},   {"m7b5", {0, 3, 6, 10}, 0.006}, {"dim7", {0, 3, 6, 9}, 0.006}};
  return *kQualities;
}

std::optional<NamedChord> NameChord(const KeyOdds& odds) {
  const ByPitchClass ratios = LikelihoodRatios(odds);
  constexpr double kLeastConfidence = 0.05;
  double total = WeightWithoutName(ratios);
  Hypothesis best;
  for (const ChordQuality& quality : ChordQualities()) {
    for (int root = 0; root < kOctave; ++root) {
      Hypothesis chord{root, &quality};
      const double of_tones = quality.prior * LikelihoodOfTones(chord, ratios);
      const ByPitchClass basses = ChancesOfBass(chord, odds);
      for (const int interval : quality.intervals) {
        chord.bass = (root + interval) % kOctave;
        chord.weight = of_tones * (interval == 0 ? 1 : kInversionShare) *
                       (basses[chord.bass] + kWrongBassChance);
        total += chord.weight;
        if (chord.weight > best.weight) best = chord;
      }
    }
  }
  const double confidence = best.weight / total;
  if (confidence < kLeastConfidence) return std::nullopt;
  std::string name = PitchClassName(best.root) + best.quality->suffix;
  if (best.bass != best.root) name += "/" + PitchClassName(best.bass);
  return NamedChord{name, confidence, NotesOf(best, odds),
                    static_cast<int>(best.quality->intervals.size())};
}

}  // namespace timbrel
