#include "models/studies/timbre_space.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "audio/excerpt.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/spectral/mfcc.h"
#include "features/spectral/spectral_shape.h"
#include "models/heads/linear_algebra.h"

namespace timbrel {
namespace {

const Mfcc& BoatinMfcc() {
  static const Mfcc kMfcc =
      *Mfcc::Create({.style = Mfcc::Style::kBoatin, .num_coefficients = 27}, kBoatinLayout);
  return kMfcc;
}

// From 50 ms after the level first comes within 3 dB of its peak, until it is 20 dB down, for at
// most half a second. A very short sound gives what it has.
std::pair<int, int> SteadyFrames(const Matrix& power) {
  constexpr int kSettleFrames = 12;
  constexpr int kMaxFrames = 125;
  std::vector<float> levels(power.rows());
  for (int n = 0; n < power.rows(); ++n)
    levels[n] = std::reduce(power.row(n).begin(), power.row(n).end());
  const float top = std::ranges::max(levels);
  const int risen = static_cast<int>(
      std::ranges::find_if(levels, [&](float level) { return level >= top / 2; }) - levels.begin());
  int end = risen + 1;
  while (end < std::min(power.rows(), risen + kSettleFrames + kMaxFrames) &&
         levels[end] > top / 100)
    ++end;
  return {std::min(risen + kSettleFrames, (risen + end) / 2), end};
}

std::vector<float> EnvelopeOf(std::vector<float> without_c0) {
  without_c0.insert(without_c0.begin(), 0);
  without_c0.resize(BoatinMfcc().band_centres_hz().size());
  return BoatinMfcc().Envelope(without_c0);
}

double BrightnessCorrelation(std::span<const SteadyTimbre> sounds, const Matrix& coordinates,
                             int axis) {
  double mean = 0;
  for (const SteadyTimbre& sound : sounds)
    mean += sound.brightness / static_cast<double>(sounds.size());
  double product = 0;
  double own = 0;
  double other = 0;
  for (int i = 0; i < coordinates.rows(); ++i) {
    product += coordinates(i, axis) * (sounds[i].brightness - mean);
    own += coordinates(i, axis) * coordinates(i, axis);
    other += (sounds[i].brightness - mean) * (sounds[i].brightness - mean);
  }
  return product / std::sqrt(own * other + 1e-30);
}

}  // namespace

absl::StatusOr<SteadyTimbre> MeasureSteadyTimbre(std::span<const float> clip,
                                                 int num_coefficients) {
  static const Stft kStft = *Stft::Create(kBoatinLayout);
  if (num_coefficients < 1 || num_coefficients > 26)
    return absl::InvalidArgumentError("there are 1 to 26 coefficients");
  const std::optional<Excerpt> excerpt = FindExcerpt(clip, size_t{3} * kDefaultSampleRateHz);
  if (!excerpt) return absl::InvalidArgumentError("the clip is silent");
  Matrix power = kStft.Power(excerpt->samples);
  const Matrix mfcc = BoatinMfcc().Compute(power);
  const auto [first, end] = SteadyFrames(power);
  SquareRoots(power.values());
  SteadyTimbre timbre{std::vector<float>(num_coefficients), 0};
  for (int n = first; n < end; ++n) {
    for (int c = 0; c < num_coefficients; ++c)
      timbre.coefficients[c] += mfcc(n, c + 1) / static_cast<float>(end - first);
    timbre.brightness +=
        std::log2(1 + SpectralCentroid(power.row(n)) * kBoatinLayout.bin_hz()) / (end - first);
  }
  return timbre;
}

absl::StatusOr<TimbreSpace> BuildTimbreSpace(std::span<const SteadyTimbre> sounds) {
  if (sounds.size() < 3)
    return absl::InvalidArgumentError("a timbre space needs at least three sounds");
  Matrix centred;
  std::vector<float> mean(sounds[0].coefficients.size());
  for (const SteadyTimbre& sound : sounds) {
    centred.AppendRow(sound.coefficients);
    for (size_t c = 0; c < mean.size(); ++c)
      mean[c] += sound.coefficients[c] / static_cast<float>(sounds.size());
  }
  for (size_t i = 0; i < centred.values().size(); ++i) centred.values()[i] -= mean[i % mean.size()];
  const EigenAxes principal = SolveEigenproblem(Scatter(centred, centred.rows() - 1));
  const double total = std::reduce(principal.values.begin(), principal.values.end());
  if (total < 1e-6)
    return absl::InvalidArgumentError("the sounds are all alike, so they span no space");

  TimbreSpace space{.coordinates = Multiply(centred, principal.vectors),
                    .bands_hz = BoatinMfcc().band_centres_hz(),
                    .mean_envelope_db = EnvelopeOf(mean)};
  for (int axis = 0; axis < centred.cols(); ++axis) {
    const double correlation = BrightnessCorrelation(sounds, space.coordinates, axis);
    const float sign = correlation < 0 ? -1 : 1;
    const double variance = std::max(0.0, principal.values[axis]);
    for (int i = 0; i < centred.rows(); ++i) space.coordinates(i, axis) *= sign;
    std::vector<float> step(centred.cols());
    for (int c = 0; c < centred.cols(); ++c)
      step[c] = sign * static_cast<float>(std::sqrt(variance)) * principal.vectors(c, axis);
    space.axes.push_back({variance / total, std::abs(correlation), EnvelopeOf(step)});
  }
  return space;
}

}  // namespace timbrel
