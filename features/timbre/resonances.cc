#include <algorithm>
#include <cmath>

#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/timbre/columns.h"
#include "features/timbre/frame_statistics.h"

namespace timbrel {
namespace {

constexpr int kLevelBands = 16;
constexpr double kLevelOctaves = 1 / 3.1;
constexpr int kNoiseBands = 6;
constexpr double kNoiseOctaves = 0.9;
constexpr double kFirstLevelBandHz = 200;
constexpr double kFirstNoiseBandHz = 250;

// One value for each harmonic, in decibels under the strongest.
struct Outline {
  std::vector<float> peaks;
  std::vector<float> valleys;  // Between the harmonic and the next.
};

Outline TraceOutline(std::span<const float> power, double f0_hz, double bin_hz) {
  constexpr float kPeakFloorShare = 1e-6F;  // Of the strongest harmonic's power.
  constexpr float kValleyFloorShare = 1e-7F;
  const double f0_bins = f0_hz / bin_hz;
  const auto bin = [&](double multiple) {
    return std::clamp<size_t>(std::lround(multiple * f0_bins), 1, power.size() - 2);
  };
  Outline outline;
  for (int h = 1; h == 1 || (h + 0.5) * f0_hz < kTimbreBandHz; ++h) {
    const auto around = power.subspan(bin(h - 0.5), bin(h + 0.5) - bin(h - 0.5) + 1);
    outline.peaks.push_back(std::ranges::max(around));
    outline.valleys.push_back(std::ranges::min(around.subspan((around.size() - 1) / 2)));
  }
  const float top = MaxOf(outline.peaks) + 1e-20F;
  for (float& peak : outline.peaks) peak = peak / top + kPeakFloorShare;
  for (float& valley : outline.valleys) valley = valley / top + kValleyFloorShare;
  ToDecibels(outline.peaks, kValleyFloorShare);
  ToDecibels(outline.valleys, kValleyFloorShare);
  return outline;
}

// The line through the harmonics' `levels`, averaged over a band of `octaves` around `centre_hz`.
float BandLevel(std::span<const float> levels, double f0_hz, double centre_hz, double octaves) {
  constexpr int kPoints = 5;
  const double step = std::exp2(octaves / kPoints);
  double harmonic = centre_hz / f0_hz / (step * step);
  float sum = 0;
  for (int i = 0; i < kPoints; ++i, harmonic *= step) {
    const double position = std::clamp(harmonic - 1, 0.0, static_cast<double>(levels.size() - 1));
    const auto below = static_cast<size_t>(position);
    sum += std::lerp(levels[below], levels[std::min(below + 1, levels.size() - 1)],
                     static_cast<float>(position - std::floor(position)));
  }
  return sum / kPoints;
}

}  // namespace

// The line through the harmonics' tops at fixed frequencies, and its height over the noise. It
// shows a body's or a mouth's resonances, where the mel bands of a high note fall between
// harmonics.
Matrix DescribeResonances(const NoteSound& sound) {
  constexpr float kLevelKneeDb = 25;
  // Each frame counts by its weight, whatever its level.
  Matrix mix(static_cast<int>(sound.windows.size()), sound.power.rows());
  for (int n = 0; n < mix.cols(); ++n) {
    const float gain = std::pow(10.0F, -sound.frame_db[n] / 10);
    for (int w = 0; w < mix.rows(); ++w)
      mix(w, n) = n < sound.windows[w].num_frames() ? gain * sound.windows[w].weights[n] : 0;
  }
  const Matrix spectra = Multiply(mix, sound.power);
  int w = 0;
  return ForEachWindow(sound, [&](const NoteSound::Window&, std::vector<float>& row) {
    const Outline outline = TraceOutline(spectra.row(w++), sound.f0_hz, sound.layout.bin_hz());
    for (int band = 0; band < kLevelBands; ++band) {
      const double hz = kFirstLevelBandHz * std::exp2(band * kLevelOctaves);
      row.push_back(
          Compress(BandLevel(outline.peaks, sound.f0_hz, hz, kLevelOctaves), kLevelKneeDb));
    }
    for (int band = 0; band < kNoiseBands; ++band) {
      const double hz = kFirstNoiseBandHz * std::exp2(band * kNoiseOctaves);
      row.push_back(BandLevel(outline.peaks, sound.f0_hz, hz, kNoiseOctaves) -
                    BandLevel(outline.valleys, sound.f0_hz, hz, kNoiseOctaves));
    }
  });
}
Columns ResonanceColumns() {
  Columns columns;
  NumberColumns(columns, "level_band", 1, kLevelBands);
  NumberColumns(columns, "clearance_band", 1, kNoiseBands);
  return columns;
}

}  // namespace timbrel
