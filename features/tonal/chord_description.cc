#include "features/tonal/chord_description.h"

#include <algorithm>
#include <cmath>

#include "features/pitch/notes.h"
#include "features/pitch/peak_spectrum.h"

namespace timbrel {
namespace {

using Peaks = std::vector<PeakSpectrum::Peak>;

// Whether `hz` is that harmonic of `f0_hz`. The tolerance, in multiples of `f0_hz`, grows with the
// harmonic's number, because a stiff string stretches the high ones.
bool IsHarmonic(float hz, double f0_hz, int harmonic) {
  constexpr double kLeastTolerance = 0.015;
  constexpr double kTolerancePerHarmonic = 0.012;
  constexpr double kMostTolerance = 0.25;
  return std::abs(hz / f0_hz - harmonic) <
         std::min(kMostTolerance, kLeastTolerance + kTolerancePerHarmonic * harmonic);
}

int NearestHarmonic(float hz, double f0_hz) {
  return std::max(1, static_cast<int>(hz / f0_hz + 0.5));
}

float WeightOf(const Peaks& peaks) {
  float sum = 1e-6F;
  for (const PeakSpectrum::Peak& peak : peaks) sum += peak.strength * peak.strength;
  return sum;
}

// The peaks that are no harmonics of `f0_hz`.
Peaks Unexplained(Peaks peaks, double f0_hz) {
  std::erase_if(peaks, [&](const PeakSpectrum::Peak& peak) {
    return IsHarmonic(peak.frequency_hz, f0_hz, NearestHarmonic(peak.frequency_hz, f0_hz));
  });
  return peaks;
}

// The strongest peak on a harmonic; one of no strength if there is none.
PeakSpectrum::Peak PeakOn(const Peaks& peaks, double f0_hz, int harmonic) {
  PeakSpectrum::Peak best{static_cast<float>(f0_hz * harmonic), 0};
  for (const PeakSpectrum::Peak& peak : peaks) {
    if (peak.strength > best.strength && IsHarmonic(peak.frequency_hz, f0_hz, harmonic))
      best = peak;
  }
  return best;
}

float CentsOffScale(double hz, double f0_hz) {
  return static_cast<float>(std::abs(std::remainder(1200 * std::log2(hz / f0_hz), 100)));
}

// Finds the note that best explains the peaks in `rest`, appends its description to `row`, and
// takes its harmonics out of `rest`.
void AddFurtherNote(const Peaks& all, double f0_hz, Peaks& rest, std::vector<float>& row) {
  constexpr int kHarmonics = 5;
  constexpr float kLeastStrength = 0.12F;
  constexpr float kCentsOffByChance = 25;
  double best_hz = f0_hz;
  float best = 0;
  for (const PeakSpectrum::Peak& peak : rest) {
    if (peak.strength < kLeastStrength) continue;
    float sum = 0;
    for (int h = 1; h <= kHarmonics; ++h)
      sum += PeakOn(rest, peak.frequency_hz, h).strength / std::sqrt(static_cast<float>(h));
    if (sum > best) best_hz = peak.frequency_hz;
    best = std::max(best, sum);
  }
  const auto strength = [&](const Peaks& peaks, int h) {
    return best > 0 ? PeakOn(peaks, best_hz, h).strength : 0;
  };
  row.insert(row.end(), {best, strength(rest, 1), strength(all, 2), strength(all, 3),
                         best > 0 ? CentsOffScale(best_hz, f0_hz) : kCentsOffByChance,
                         static_cast<float>(std::log2(best_hz / f0_hz))});
  rest = Unexplained(std::move(rest), best_hz);
}

}  // namespace

std::vector<float> DescribeAsChord(std::span<const float> sound, double f0_hz, int sample_rate_hz) {
  constexpr size_t kAttackSamples = 600;
  constexpr size_t kLength = 4096;
  constexpr int kListedHarmonics = 15;
  constexpr float kMostMistuningCents = 20;
  constexpr double kJustUnderFundamental = 0.8;
  const auto spectrum =
      PeakSpectrum::WithoutAutocorrelation(sound.subspan(kAttackSamples, kLength), sample_rate_hz);
  const Peaks& peaks = spectrum.peaks();
  const float total = WeightOf(peaks);
  std::vector<float> row;
  for (int h = 1; h <= kListedHarmonics; ++h) row.push_back(PeakOn(peaks, f0_hz, h).strength);
  // Measures how far some harmonics are out of tune with their two neighbours. A chord's tempered
  // third lies 14 cents above the fifth harmonic for which it may pass.
  const auto cents = [&](int h) {
    return static_cast<float>(1200 * std::log2(PeakOn(peaks, f0_hz, h).frequency_hz / (f0_hz * h)));
  };
  for (const int h : {3, 5, 7, 10})
    row.push_back(std::clamp(cents(h) - (cents(h - 1) + cents(h + 1)) / 2, -kMostMistuningCents,
                             kMostMistuningCents) *
                  std::sqrt(row[h - 1]));
  Peaks rest = Unexplained(peaks, f0_hz);
  row.push_back(std::sqrt(WeightOf(rest) / total));
  for (const int divisor : {2, 3, 4})
    row.push_back(std::sqrt(WeightOf(Unexplained(peaks, f0_hz / divisor)) / total));
  for (int note = 0; note < 2; ++note) AddFurtherNote(peaks, f0_hz, rest, row);
  row.push_back(std::sqrt(WeightOf(rest) / total));
  // Looks at a later frame too: a chord's further notes last, and a knock or a room's noise does
  // not.
  const auto later = PeakSpectrum::WithoutAutocorrelation(
      sound.subspan(std::min(sound.size() - kLength, kAttackSamples + kLength), kLength),
      sample_rate_hz);
  rest = Unexplained(later.peaks(), f0_hz);
  row.push_back(std::sqrt(WeightOf(rest) / WeightOf(later.peaks())));
  AddFurtherNote(later.peaks(), f0_hz, rest, row);
  for (const int h : {1, 3, 5}) row.push_back(PeakOn(later.peaks(), f0_hz, h).strength);
  row.insert(row.end(), {static_cast<float>(HzToMidi(f0_hz)), spectrum.tonality(),
                         spectrum.ShareBelow(kJustUnderFundamental * f0_hz), std::log(total)});
  return row;
}

}  // namespace timbrel
