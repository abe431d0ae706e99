#include "features/onset/onset_curve.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "features/math/vector_math.h"
#include "features/spectral/filter_bank.h"
#include "features/spectral/stft.h"

namespace timbrel {
namespace {

constexpr FrameLayout kOnsetLayout = {
    .fft_length = 512,
    .hop_length = OnsetCurve::kSampleRateHz / OnsetCurve::kFramesPerSecond,
    .sample_rate_hz = OnsetCurve::kSampleRateHz};
// The mel bands at which the registers begin and end.
constexpr std::array kRegisterEdges = {0, 3, 10, 24, 40};

// A part at a time, so that a long take's spectrogram is never whole in memory.
Matrix MelBandsOf(std::span<const float> clip) {
  constexpr int kFramesAtOnce = 1000;
  constexpr int kMarginFrames = 2;  // They cover half a window.
  static const auto* const kStft = new Stft(*Stft::Create(kOnsetLayout));
  static const auto* const kMel =
      new FilterBank(SlaneyMelPoints(0, 7800, kRegisterEdges.back() + 2),
                     FilterBank::Normalisation::kEqualHeight, kOnsetLayout);
  const size_t hop = kOnsetLayout.hop_length;
  const int frames = CountFrames(clip.size(), kOnsetLayout.hop_length);
  Matrix bands;
  for (int first = 0; first < frames; first += kFramesAtOnce) {
    const int margin = std::min(first, kMarginFrames);
    const std::span<const float> rest = clip.subspan((first - margin) * hop);
    const Matrix part = kMel->Apply(kStft->Power(
        rest.first(std::min(rest.size(), (margin + kFramesAtOnce + kMarginFrames) * hop))));
    for (int t = margin; t < std::min(part.rows(), margin + kFramesAtOnce); ++t)
      bands.AppendRow(part.row(t));
  }
  return bands;
}

}  // namespace

OnsetCurve MeasureOnsets(std::span<const float> clip) {
  constexpr float kCompression = 0.1F;
  constexpr float kFloor = 1e-6F;
  constexpr int kRiseFrames = 2;
  Matrix bands = MelBandsOf(clip);
  const float top = MaxOf(bands.values()) + 1e-30F;
  for (float& value : bands.values()) value = std::pow(value / top + kFloor, kCompression);
  Matrix rises(std::ssize(kRegisterEdges) - 1, bands.rows());
  for (int r = 0; r < rises.rows(); ++r) {
    const float gain = 1 / std::sqrt(static_cast<float>(kRegisterEdges[r + 1] - kRegisterEdges[r]));
    for (int t = 1; t < bands.rows(); ++t) {
      for (int b = kRegisterEdges[r]; b < kRegisterEdges[r + 1]; ++b)
        rises(r, t) += gain * std::max(0.0F, bands(t, b) - bands(std::max(0, t - kRiseFrames), b));
    }
  }
  return {std::move(rises)};
}

}  // namespace timbrel
