#include "features/tonal/key.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "absl/strings/strip.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"
#include "features/spectral/stft.h"

namespace timbrel {
namespace {

using Chroma = std::array<float, 12>;

// The log odds that each degree lends to the major key and to the minor. They are the profiles of
// Krumhansl and Kessler (1982), moved by a logistic regression on assembled loops.
constexpr std::array<Chroma, 2> kKeyProfiles = {
    Chroma{5.0, -3.1, -0.1, -2.7, 3.1, 1.4, -2.1, 3.8, -2.3, 0.2, -3.6, 0.4},
    Chroma{4.6, -4.4, 1.4, 2.9, -1.9, 0.0, -2.5, 4.1, 0.7, -2.9, -0.3, -1.7}};
constexpr double kMinorLogOdds = 1.1;
constexpr double kOpeningWeight = 1.3;
constexpr double kOpeningBassWeight = 1.4;

struct TonalPeak {
  double midi;
  float weight;
};

struct TonalPeaks {
  std::vector<std::vector<TonalPeak>> frames;  // Each from the bass up.
  // The peaks' deviations from equal temperament as angles, summed by their weights. Its direction
  // is the tuning, and its length the share of the whole spectrum that is in tune.
  std::complex<double> tuning;
};

TonalPeaks FindTonalPeaks(std::span<const float> clip, double a4_hz) {
  constexpr FrameLayout kLayout = {.fft_length = 4096, .hop_length = 1024};
  constexpr int kFirstBin = 10;  // 39 Hz.
  constexpr int kEndBin = 900;   // 3.5 kHz.
  constexpr int kSurroundingBins = 15;
  constexpr float kLeastProminence = 2;
  constexpr float kLeastShareOfTop = 0.003F;
  constexpr double kLowestWellMeasuredMidi = 50;
  static const auto* const kStft = new Stft(*Stft::Create(kLayout));
  Matrix magnitudes = kStft->Power(clip);
  SquareRoots(magnitudes.values());
  const float least = kLeastShareOfTop * MaxOf(magnitudes.values());
  TonalPeaks peaks;
  double total = 1e-20;
  for (int t = 0; t < magnitudes.rows(); ++t) {
    const std::span<float> row = magnitudes.row(t);
    std::vector<int> summits;
    FindSummits(row.data(), kFirstBin, kEndBin, least, summits);
    std::vector<TonalPeak>& frame = peaks.frames.emplace_back();
    for (const int k : summits) {
      const auto around = row.subspan(std::max(0, k - kSurroundingBins), 2 * kSurroundingBins + 1);
      if (row[k] * static_cast<float>(around.size()) < kLeastProminence * SumOf(around)) continue;
      const double below = std::log((row[k - 1] + 1e-20) / row[k]);
      const double above = std::log((row[k + 1] + 1e-20) / row[k]);
      const double bin = k + 0.5 * (below - above) / (below + above - 1e-12);
      frame.push_back({HzToMidi(bin * kLayout.bin_hz(), a4_hz), std::sqrt(row[k])});
      if (frame.back().midi > kLowestWellMeasuredMidi)
        peaks.tuning +=
            std::polar<double>(frame.back().weight, 2 * std::numbers::pi * frame.back().midi);
    }
    SquareRoots(row.first(kEndBin));
    total += SumOf(row.subspan(kFirstBin, kEndBin - kFirstBin));
  }
  peaks.tuning /= total;
  return peaks;
}

// Takes the tuning out of the pitches. Peaks lose weight between the semitones, and in the treble,
// where most are harmonics. Loud frames lose some too, so that soft notes count.
void WeighTonalPeaks(TonalPeaks& peaks) {
  constexpr double kHighestMidi = 96;
  constexpr double kFadeSemitones = 30;
  std::vector<float> sums;
  for (std::vector<TonalPeak>& frame : peaks.frames) {
    float& sum = sums.emplace_back();
    for (TonalPeak& peak : frame) {
      peak.midi -= std::arg(peaks.tuning) / (2 * std::numbers::pi);
      peak.weight *=
          static_cast<float>(std::pow(std::cos(std::numbers::pi * peak.midi), 2) *
                             std::clamp((kHighestMidi - peak.midi) / kFadeSemitones, 0.0, 1.0));
      sum += peak.weight;
    }
  }
  const float knee = MaxOf(sums) / 2 + 1e-20F;
  for (size_t t = 0; t < sums.size(); ++t) {
    for (TonalPeak& peak : peaks.frames[t]) peak.weight /= sums[t] + knee;
  }
}

// Each sums to 1.
struct ClipChromas {
  Chroma whole{};
  Chroma opening{};
  Chroma opening_bass{};
};

ClipChromas ChromasOf(const TonalPeaks& peaks) {
  constexpr float kLeastOpeningWeight = 0.02F;
  constexpr float kOpeningDecayPerFrame = 0.88F;  // To a third in half a second.
  constexpr float kLeastBassShare = 0.4F;
  ClipChromas chromas;
  const auto add = [](const TonalPeak& peak, float gain, Chroma& chroma) {
    chroma[std::lround(peak.midi) % 12] += gain * peak.weight;
  };
  float opening = 1;
  for (const std::vector<TonalPeak>& frame : peaks.frames) {
    if (frame.empty()) continue;
    for (const TonalPeak& peak : frame) {
      add(peak, 1, chromas.whole);
      add(peak, opening, chromas.opening);
    }
    const float top = std::ranges::max_element(frame, {}, &TonalPeak::weight)->weight;
    add(*std::ranges::find_if(
            frame, [&](const TonalPeak& peak) { return peak.weight >= kLeastBassShare * top; }),
        opening, chromas.opening_bass);
    if (opening < 1 || top > kLeastOpeningWeight) opening *= kOpeningDecayPerFrame;
  }
  for (Chroma* chroma : {&chromas.whole, &chromas.opening, &chromas.opening_bass}) {
    const float sum = SumOf(*chroma) + 1e-20F;
    for (float& share : *chroma) share /= sum;
  }
  return chromas;
}

}  // namespace

std::string Key::Name() const {
  std::string name = NoteName(60 + tonic);
  name.pop_back();
  return minor ? name + "m" : name;
}

int Key::Sharps() const { return (7 * (tonic + (minor ? 3 : 0)) + 5) % 12 - 5; }

std::optional<Key> ParseKey(absl::string_view name) {
  const bool minor = absl::ConsumeSuffix(&name, "m");
  const absl::StatusOr<int> tonic = ParseNote(std::string(name) + "4");
  if (!tonic.ok() || name.find_first_of("ABCDEFG") != 0) return std::nullopt;
  return Key{*tonic % 12, minor};
}

std::optional<HeardKey> FindKey(std::span<const float> clip, double a4_hz) {
  constexpr double kLeastShareInTune = 0.012;
  TonalPeaks peaks = FindTonalPeaks(clip, a4_hz);
  if (std::abs(peaks.tuning) == 0) return std::nullopt;
  WeighTonalPeaks(peaks);
  const ClipChromas chromas = ChromasOf(peaks);
  Chroma shape = chromas.whole;
  SquareRoots(shape);
  const float mean = SumOf(shape) / 12;
  for (float& value : shape) value -= mean;
  const double length = std::sqrt(DotOf(shape, shape)) + 1e-9;
  HeardKey best{};
  double total = 0;
  for (int tonic = 0; tonic < 12; ++tonic) {
    for (const bool minor : {false, true}) {
      const double odds =
          std::exp(DotOf(kKeyProfiles[minor ? 1 : 0], shape) / length +
                   (minor ? kMinorLogOdds : 0) + kOpeningWeight * chromas.opening[tonic] +
                   kOpeningBassWeight * chromas.opening_bass[tonic]);
      total += odds;
      if (odds > best.confidence)
        best = {{tonic, minor}, odds, std::abs(peaks.tuning) > kLeastShareInTune};
    }
    std::ranges::rotate(shape, shape.begin() + 1);
  }
  best.confidence /= total;
  return best;
}

}  // namespace timbrel
