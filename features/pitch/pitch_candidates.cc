#include "features/pitch/pitch_candidates.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "audio/excerpt.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"
#include "features/pitch/peak_spectrum.h"

namespace timbrel {
namespace {

// Pitches are scored on a grid of quarter semitones, from a semitone under A0 to one over C8.
constexpr int kStepsPerSemitone = 4;
constexpr double kGridStart = kLowestNote - 1;
constexpr int kGridSize = (kHighestNote - kLowestNote + 2) * kStepsPerSemitone + 1;

// A peak counts as a harmonic within this distance of it, in multiples of the pitch. The distance
// grows with the harmonic's number, because a stiff string stretches the high ones.
constexpr double kLeastTolerance = 0.025;
constexpr double kTolerancePerHarmonic = 0.01;
constexpr double kMostTolerance = 0.2;

double GridToHz(double step) { return MidiToHz(kGridStart + step / kStepsPerSemitone); }
double HzToGrid(double hz) { return (HzToMidi(hz) - kGridStart) * kStepsPerSemitone; }

// The salience of each pitch of the grid (after Hermes, 1988). Every peak supports the pitches of
// which it could be a harmonic, and most those of which it would be a low one.
std::vector<float> HarmonicSum(const PeakSpectrum& spectrum) {
  constexpr int kHarmonics = 14;
  constexpr double kWeightExponent = -0.6;
  static const auto kShifts = [] {
    std::array<std::pair<float, float>, kHarmonics> shifts;
    for (int h = 1; h <= kHarmonics; ++h)
      shifts[h - 1] = {12 * kStepsPerSemitone * std::log2(h), std::pow(h, kWeightExponent)};
    return shifts;
  }();
  // The grid has a margin on either side, so that the inner loop needs no bounds.
  constexpr int kMargin = 4;
  std::array<float, kGridSize + 2 * kMargin> padded{};
  for (const PeakSpectrum::Peak& peak : spectrum.peaks()) {
    const auto position = static_cast<float>(HzToGrid(peak.frequency_hz));
    for (const auto& [shift, weight] : kShifts) {
      const float centre = position - shift;
      constexpr int kMakesPositive = 1000;  // The cast then rounds down.
      const int below = static_cast<int>(centre + kMakesPositive) - kMakesPositive;
      if (below < -2 || below > kGridSize) continue;
      // The peak's support is spread over the four nearest steps, as a triangle.
      const float past = centre - static_cast<float>(below);
      const float half = peak.strength * weight / 2;
      float* steps = &padded[kMargin + below - 1];
      steps[0] += half * (1 - past);
      steps[1] += half * (2 - past);
      steps[2] += half * (1 + past);
      steps[3] += half * past;
    }
  }
  return {padded.begin() + kMargin, padded.end() - kMargin};
}

// How far a peak may lie from a multiple of `f0_hz` and still be that harmonic.
double HarmonicTolerance(double f0_hz, double multiple) {
  return f0_hz * std::min(kMostTolerance, kLeastTolerance + kTolerancePerHarmonic * multiple);
}

// Moves a rough pitch onto the peaks of its first harmonics.
double SnapToPeaks(const PeakSpectrum& spectrum, double f0_hz) {
  constexpr int kHarmonics = 6;
  constexpr double kMostShift = 0.03;  // As a share of the pitch.
  double sum = 0;
  double total = 0;
  for (const PeakSpectrum::Peak& peak : spectrum.peaks()) {
    const int harmonic = static_cast<int>(peak.frequency_hz / f0_hz + 0.5);
    if (harmonic < 1 || harmonic > kHarmonics ||
        std::abs(peak.frequency_hz / static_cast<float>(harmonic) - f0_hz) > kMostShift * f0_hz)
      continue;
    const double weight = peak.strength * peak.strength * peak.strength;
    sum += weight * peak.frequency_hz / harmonic;
    total += weight;
  }
  return total > 0 ? sum / total : f0_hz;
}

// The share of the peaks' strength that lies on harmonics of `f0_hz`.
float ExplainedShare(const PeakSpectrum& spectrum, double f0_hz) {
  const std::vector<PeakSpectrum::Peak>& peaks = spectrum.peaks();
  const auto per_hz = static_cast<float>(1 / f0_hz);
  float explained = 0;
  float total = 0;
#pragma omp simd reduction(+ : explained, total)
  for (size_t i = 0; i < peaks.size(); ++i) {
    const float multiple = peaks[i].frequency_hz * per_hz;
    const auto harmonic = static_cast<float>(static_cast<int>(multiple + 0.5F));
    const float distance = std::abs(multiple - harmonic);
    const float weight = peaks[i].strength * peaks[i].strength;
    // This is HarmonicTolerance() without branches, so that the compiler can use vectors.
    explained +=
        weight *
        static_cast<float>(
            static_cast<int>(harmonic >= 1) & static_cast<int>(distance < float{kMostTolerance}) &
            static_cast<int>(distance <
                             float{kLeastTolerance} + float{kTolerancePerHarmonic} * harmonic));
    total += weight;
  }
  return explained / (total + 1e-9F);
}

// The most salient pitches, and those for which the best of them is often mistaken.
std::vector<double> ListCandidates(const PeakSpectrum& spectrum,
                                   const std::vector<float>& salience) {
  constexpr int kMostSummits = 4;
  constexpr double kSamePitchShare = 0.035;         // A little over half a semitone.
  constexpr float kLeastLowestPartialShare = 0.4F;  // Of the strongest partial's strength.
  std::vector<int> summits;
  FindSummits(salience.data(), 1, kGridSize - 1, 0, summits);
  if (summits.empty()) return {};
  const auto kept = summits.begin() + std::min<int64_t>(std::ssize(summits), kMostSummits);
  std::ranges::partial_sort(summits, kept, {}, [&](int i) { return std::pair(-salience[i], i); });
  summits.erase(kept, summits.end());

  std::vector<double> candidates;
  const auto add = [&](double rough_hz) {
    const double hz = SnapToPeaks(spectrum, rough_hz);
    const auto same = [&](double other) { return std::abs(hz / other - 1) < kSamePitchShare; };
    if (hz >= GridToHz(0) && hz <= GridToHz(kGridSize - 1) &&
        std::ranges::none_of(candidates, same))
      candidates.push_back(hz);
  };
  for (const int summit : summits) add(GridToHz(summit));
  const double best_hz = candidates.empty() ? GridToHz(summits[0]) : candidates[0];
  for (const double ratio : {2.0, 0.5, 1.0 / 3}) add(best_hz * ratio);
  // Bars and bells have no harmonics to sum: their pitch is the strongest or the lowest partial.
  const auto& strongest =
      *std::ranges::max_element(spectrum.peaks(), {}, &PeakSpectrum::Peak::strength);
  add(strongest.frequency_hz);
  add(std::ranges::find_if(spectrum.peaks(), [&](auto& peak) {
        return peak.strength >= kLeastLowestPartialShare * strongest.strength;
      })->frequency_hz);
  return candidates;
}

}  // namespace

PitchCandidates ProposePitches(std::span<const float> frame, int sample_rate_hz) {
  constexpr double kJustUnderFundamental = 0.8;
  constexpr double kAmpleLogPeriods = 4.5;  // More periods in a frame make its pitch no surer.
  const PeakSpectrum spectrum(frame, sample_rate_hz);
  const std::vector<float> salience = HarmonicSum(spectrum);
  const float top_salience = MaxOf(salience);
  PitchCandidates candidates{.frequencies_hz = ListCandidates(spectrum, salience)};
  candidates.descriptors.Reserve(candidates.frequencies_hz.size(), kPitchDescriptorSize);
  std::vector<float> row;
  row.reserve(kPitchDescriptorSize);
  // Stored models' note heads were trained on exactly these values in this order.
  for (const double hz : candidates.frequencies_hz) {
    row.clear();
    for (const double multiple :
         {1 / 3.0, 0.5, 2 / 3.0, 1.0, 4 / 3.0, 1.5, 5 / 3.0, 2.0, 7 / 3.0, 2.5,  3.0,
          3.5,     4.0, 4.5,     5.0, 6.0,     7.0, 8.0,     9.0, 10.0,    11.0, 12.0}) {
      row.push_back(spectrum.Height(hz * multiple, HarmonicTolerance(hz, multiple)));
    }
    for (const double periods : {1 / 3.0, 0.5, 1.0, 2.0, 3.0})
      row.push_back(spectrum.Autocorrelation(periods / hz));
    for (const double ratio : {0.5, 1.0, 2.0, 3.0})
      row.push_back(ExplainedShare(spectrum, hz * ratio));
    row.push_back(salience[std::clamp<int64_t>(std::lround(HzToGrid(hz)), 0, kGridSize - 1)] /
                  top_salience);
    row.push_back(static_cast<float>(HzToMidi(hz)));
    row.push_back(spectrum.ShareBelow(kJustUnderFundamental * hz));
    row.push_back(spectrum.tonality());
    row.push_back(static_cast<float>(std::min(
        kAmpleLogPeriods, std::log2(hz * static_cast<double>(frame.size()) / sample_rate_hz))));
    candidates.descriptors.AppendRow(row);
  }
  return candidates;
}

std::vector<std::span<const float>> ChoosePitchFrames(std::span<const float> note,
                                                      size_t max_long_frames) {
  constexpr size_t kBlockLength = 512;
  constexpr float kLoudShare = 0.02F;  // The loud part ends 17 dB under the top.
  constexpr size_t kLeastFrameSpacing = 1024;
  const std::vector<float> powers = BlockPowers(note, kBlockLength);
  const float threshold = kLoudShare * std::ranges::max(powers);
  size_t end = powers.size();
  while (end > 1 && powers[end - 1] < threshold) --end;
  const size_t loud = std::min(note.size(), std::max(end * kBlockLength, kPitchFrameLength));

  // The first frame is short, for notes that have died before a long window opens.
  std::vector<std::span<const float>> frames = {
      note.first(std::min(note.size(), kPitchFrameLength / 2))};
  if (note.size() <= kPitchFrameLength / 2) return frames;
  const size_t length = std::min(loud, kPitchFrameLength);
  const size_t count = std::min(max_long_frames, 1 + (loud - length) / kLeastFrameSpacing);
  for (size_t i = 0; i < count; ++i) {
    frames.push_back(note.subspan((loud - length) * (2 * i + 1) / (2 * count), length));
  }
  return frames;
}

}  // namespace timbrel
