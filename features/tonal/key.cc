#include "features/tonal/key.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <vector>

#include "absl/strings/strip.h"
#include "audio/excerpt.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/pitch/notes.h"
#include "features/spectral/stft.h"

namespace timbrel {
namespace {

using Chroma = std::array<float, 12>;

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
struct Chromas {
  Chroma all{};
  Chroma bass{};
};

// From the first frame that is not faint, each counts `decay` times as much as the one before.
Chromas ChromasOf(std::span<const std::vector<TonalPeak>> frames, float decay) {
  constexpr float kFaintWeight = 0.02F;
  constexpr float kLeastBassShare = 0.4F;
  Chromas chromas;
  float gain = 1;
  const auto add = [&](const TonalPeak& peak, Chroma& chroma) {
    chroma[std::lround(peak.midi) % 12] += gain * peak.weight;
  };
  for (const std::vector<TonalPeak>& frame : frames) {
    if (frame.empty()) continue;
    for (const TonalPeak& peak : frame) add(peak, chromas.all);
    const float top = std::ranges::max_element(frame, {}, &TonalPeak::weight)->weight;
    add(*std::ranges::find_if(
            frame, [&](const TonalPeak& peak) { return peak.weight >= kLeastBassShare * top; }),
        chromas.bass);
    if (gain < 1 || top > kFaintWeight) gain *= decay;
  }
  for (Chroma* chroma : {&chromas.all, &chromas.bass}) {
    const float sum = SumOf(*chroma) + 1e-20F;
    for (float& share : *chroma) share /= sum;
  }
  return chromas;
}

// From 0 for a clip that is cut off as it plays, to 1 for one whose end has died away.
float ShareOfRest(std::span<const float> clip) {
  constexpr size_t kEndSamples = 800;
  constexpr float kDiedAwayDb = 30;
  const float end = PeakPower(clip.last(std::min(clip.size(), kEndSamples))) + 1e-20F;
  return std::clamp(2 * 10 * std::log10(PeakPower(clip) / end) / kDiedAwayDb - 1, 0.0F, 1.0F);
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

KeyCandidates ProposeKeys(std::span<const float> clip, double a4_hz) {
  constexpr double kLeastShareInTune = 0.012;
  TonalPeaks peaks = FindTonalPeaks(clip, a4_hz);
  if (std::abs(peaks.tuning) == 0) return {};
  WeighTonalPeaks(peaks);
  constexpr float kEdgeDecay = 0.88F;  // To a third in half a second.
  const Chromas opening = ChromasOf(peaks.frames, kEdgeDecay);
  const Chromas close =
      ChromasOf(std::vector(peaks.frames.rbegin(), peaks.frames.rend()), kEdgeDecay);
  const float rest = ShareOfRest(clip);
  Chroma shape = ChromasOf(peaks.frames, 1).all;
  SquareRoots(shape);
  const float mean = SumOf(shape) / 12;
  for (float& value : shape) value -= mean;
  const float length = std::sqrt(DotOf(shape, shape)) + 1e-9F;
  for (float& value : shape) value /= length;
  KeyCandidates candidates{.clearly_pitched = std::abs(peaks.tuning) > kLeastShareInTune};
  for (int tonic = 0; tonic < 12; ++tonic) {
    for (const bool minor : {false, true}) {
      std::vector<float> terms(2 * shape.size());
      std::ranges::copy(shape, terms.begin() + (minor ? std::ssize(shape) : 0));
      terms.insert(terms.end(),
                   {minor ? 1 - rest : 0, (1 - rest) * opening.all[tonic], opening.bass[tonic],
                    rest * close.all[tonic], rest * close.bass[tonic]});
      candidates.keys.push_back({tonic, minor});
      candidates.terms.AppendRow(terms);
    }
    std::ranges::rotate(shape, shape.begin() + 1);
  }
  return candidates;
}

std::optional<HeardKey> FindKey(std::span<const float> clip, double a4_hz,
                                std::span<const float> weights) {
  const KeyCandidates candidates = ProposeKeys(clip, a4_hz);
  if (candidates.keys.empty()) return std::nullopt;
  const std::vector<float> log_odds = RowDots(candidates.terms, weights);
  const auto best = std::ranges::max_element(log_odds);
  double total = 0;
  for (const float each : log_odds) total += std::exp(each - *best);
  return HeardKey{candidates.keys[best - log_odds.begin()], 1 / total, candidates.clearly_pitched};
}

}  // namespace timbrel
