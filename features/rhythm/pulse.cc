#include "features/rhythm/pulse.h"

#include <algorithm>
#include <cmath>

#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr double kFramesPerMinute = 60.0 * OnsetCurve::kFramesPerSecond;

// The mean over `reach` frames to either side, with zeroes beyond the ends.
std::vector<float> MovingMean(std::span<const float> values, size_t reach) {
  std::vector<float> means(values.size());
  for (size_t t = 0; t < values.size(); ++t) {
    const size_t first = t - std::min(t, reach);
    means[t] = SumOf(values.subspan(first, std::min(values.size(), t + reach + 1) - first)) /
               static_cast<float>(2 * reach + 1);
  }
  return means;
}

// Interpolates, and gives 0 past the end.
double ValueAt(std::span<const float> values, double position) {
  const auto whole = static_cast<size_t>(position);
  if (whole + 1 >= values.size()) return 0;
  return std::lerp(double{values[whole]}, double{values[whole + 1]},
                   position - std::floor(position));
}

}  // namespace

Pulse::Pulse(const OnsetCurve& curve) : onsets_(curve.rises.cols()) {
  constexpr size_t kLocalReachFrames = 15;
  // Long lags have fewer pairs of frames. Only this share of their loss is compensated, because
  // they are noisier too.
  constexpr float kCompensatedShare = 0.4F;
  const size_t frames = onsets_.size();
  repetition_.resize(
      std::min(frames, static_cast<size_t>(kMostBeatsApart * kFramesPerMinute / kSlowestBpm) + 2));
  for (int r = 0; r < curve.rises.rows(); ++r) {
    // The smoothing forgives a player's loose timing.
    std::vector<float> strength = MovingMean(MovingMean(curve.rises.row(r), 1), 1);
    AddScaled(MovingMean(strength, kLocalReachFrames).data(), -1, strength);
    AddScaled(strength.data(), 1, onsets_);
    for (size_t lag = 0; lag < repetition_.size(); ++lag)
      repetition_[lag] += DotOf(std::span(strength).subspan(lag), strength);
  }
  const float energy = repetition_[0] + 1e-12F;
  for (size_t lag = 0; lag < repetition_.size(); ++lag)
    repetition_[lag] /=
        energy * (1 - kCompensatedShare * static_cast<float>(lag) / static_cast<float>(frames));
}

double Pulse::Repetition(double beats, double bpm) const {
  return ValueAt(repetition_, beats * kFramesPerMinute / bpm);
}

double Pulse::Strength() const {
  return std::sqrt(DotOf(onsets_, onsets_) / static_cast<double>(onsets_.size()) + 1e-18);
}

double Pulse::OnBeats(double bpm, int beats) const {
  constexpr double kPeakDelayFrames = 0.5;
  double sum = 0;
  for (int beat = 1; beat < beats; ++beat)
    sum += ValueAt(onsets_, beat * kFramesPerMinute / bpm + kPeakDelayFrames);
  return sum / (beats - 1) / Strength();
}

Pulse::Summary Pulse::Summarise() const {
  double of_beat = 0;
  double of_bar = 0;
  for (int bpm = kSlowestBpm; bpm < kFastestBpm; ++bpm) {
    of_beat = std::max(of_beat, Repetition(1, bpm));
    of_bar = std::max(of_bar, (Repetition(1, bpm) + Repetition(2, bpm) + Repetition(4, bpm)) / 3);
  }
  return {static_cast<float>(of_beat), static_cast<float>(of_bar), static_cast<float>(Strength())};
}

}  // namespace timbrel
