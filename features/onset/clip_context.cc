#include "features/onset/clip_context.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <numeric>

#include "features/math/vector_math.h"
#include "features/onset/sound_finder.h"
#include "features/spectral/filter_bank.h"
#include "features/spectral/per_rate.h"

namespace timbrel {
namespace {

constexpr double kContextBeforeS = 2;
constexpr double kContextAfterS = 2.5;
constexpr int kContextBands = 16;
constexpr int kPartialBins = 256;
// Levels are floored this far under the highest, so that silence and faint noise look alike.
constexpr float kContextRangeDb = 45;
// A frame's weight falls from 1 at the highest level to 0 this far under it.
constexpr float kWeightedRangeDb = 25;
constexpr std::array kLagsInFrames = {1, 2, 4, 8, 16, 32};

// The frames of the stretch that is described, in the search's layout.
struct ContextFrames {
  std::vector<float> levels;  // In dB, with the highest at 0.
  std::vector<float> weights;
  Matrix bands;                 // Mel bands, likewise in dB.
  Matrix partials;              // What stands out of the smoothed spectrum, at a length of 1.
  std::vector<float> tonality;  // The partials' share of the spectrum.

  int size() const { return bands.rows(); }
};

void ToDecibelsUnderHighest(std::span<float> powers) {
  ToDecibels(powers, 1e-20F);
  const float highest = MaxOf(powers);
  for (float& level : powers) level = std::max(level - highest, -kContextRangeDb);
}

// Fourth roots of the power keep the weaker partials in play.
float KeepPartials(std::span<const float> power, std::span<float> partials) {
  constexpr size_t kReach = 3;
  std::array<float, kPartialBins + 2 * kReach> roots;
  std::copy_n(power.begin(), roots.size(), roots.begin());
  SquareRoots(roots);
  SquareRoots(roots);
  for (size_t k = 0; k < partials.size(); ++k)
    partials[k] = std::max(0.0F, roots[k + kReach] - (roots[k] + roots[k + 2 * kReach]) / 2);
  const float length = std::sqrt(DotOf(partials, partials) + 1e-20F);
  for (float& value : partials) value /= length;
  return length / std::sqrt(DotOf(roots, roots) + 1e-12F);
}

ContextFrames MeasureFrames(const Matrix& power, int rate_hz) {
  const FilterBank& mel = OncePerRate(rate_hz, [&] {
    return FilterBank(SlaneyMelPoints(30, 7600, kContextBands + 2),
                      FilterBank::Normalisation::kEqualHeight, kSearchLayout.At(rate_hz));
  });
  ContextFrames frames{.bands = mel.Apply(power), .partials = Matrix(power.rows(), kPartialBins)};
  for (int t = 0; t < power.rows(); ++t) {
    frames.levels.push_back(SumOf(frames.bands.row(t)));
    frames.tonality.push_back(KeepPartials(power.row(t), frames.partials.row(t)));
  }
  ToDecibelsUnderHighest(frames.levels);
  ToDecibelsUnderHighest(frames.bands.values());
  for (const float level : frames.levels)
    frames.weights.push_back(std::pow(std::max(0.0F, 1 + level / kWeightedRangeDb), 2.0F));
  return frames;
}

// Appends the weighted mean and deviation of measure(t, t + lag) over all such pairs of frames.
template <typename Measure>
void AppendOverPairs(const ContextFrames& frames, int lag, const Measure& measure,
                     std::vector<float>& row) {
  constexpr float kWeightOfNothing = 0.05F;  // Draws the result to 0 where few pairs sound.
  float total = kWeightOfNothing;
  float sum = 0;
  float squares = 0;
  for (int t = 0; t + lag < frames.size(); ++t) {
    const float weight = frames.weights[t] * frames.weights[t + lag];
    if (weight == 0) continue;
    const float value = measure(t, t + lag);
    total += weight;
    sum += weight * value;
    squares += weight * value * value;
  }
  const float mean = sum / total;
  row.insert(row.end(), {mean, std::sqrt(std::max(0.0F, squares / total - mean * mean))});
}

// For several depths under the highest level: for how long the clip is louder, over what span, and
// how often it dips and rises again by a third of that depth.
void AppendActivity(const ContextFrames& frames, std::vector<float>& row) {
  for (const float depth_db : {9.0F, 18.0F, 30.0F}) {
    std::vector<int> loud;
    int rises = 0;
    bool rising = false;
    float turn_db = -kContextRangeDb;
    for (int t = 0; t < frames.size(); ++t) {
      const float level = frames.levels[t];
      if (level > -depth_db) loud.push_back(t);
      turn_db = rising ? std::max(turn_db, level) : std::min(turn_db, level);
      if (std::abs(level - turn_db) < depth_db / 3 || (!rising && level < -depth_db)) continue;
      rising = !rising;
      rises += rising ? 1 : 0;
      turn_db = level;
    }
    for (const int count : {static_cast<int>(loud.size()), loud.back() + 1 - loud.front(), rises})
      row.push_back(std::log1p(static_cast<float>(count)));
  }
}

// The strengths of the strongest onsets, and how well the onsets repeat at their best period.
void AppendOnsets(const ContextFrames& frames, std::vector<float>& row) {
  constexpr size_t kStrongest = 8;
  constexpr int kShortestPeriodFrames = 4;
  std::vector<float> flux(frames.size() + 1);
  for (int t = 1; t < frames.size(); ++t) {
    for (int b = 0; b < kContextBands; ++b)
      flux[t] += std::max(0.0F, frames.bands(t, b) - frames.bands(t - 1, b)) / kContextBands;
  }
  std::vector<float> onsets(kStrongest);
  float repetition = 0;
  for (int t = 1; t < frames.size(); ++t) {
    if (flux[t] > flux[t - 1] && flux[t] >= flux[t + 1]) onsets.push_back(flux[t]);
    if (t >= kShortestPeriodFrames)
      repetition = std::max(repetition, DotOf(std::span(flux).subspan(t), flux));
  }
  std::ranges::sort(onsets, std::greater());
  for (size_t i = 0; i < kStrongest; ++i) row.push_back(std::log1p(onsets[i]));
  row.push_back(repetition / (DotOf(flux, flux) + 1));
}

// A note keeps its partials, a phrase keeps them for a while, and speech hardly at all.
void AppendChanges(const ContextFrames& frames, std::vector<float>& row) {
  const auto of_partials = [&](int a, int b) {
    return 1 - DotOf(frames.partials.row(a), frames.partials.row(b));
  };
  const auto of_bands = [&](int a, int b) {
    const float shift = frames.levels[b] - frames.levels[a];
    float sum = 0;
    for (int band = 0; band < kContextBands; ++band)
      sum += std::abs(frames.bands(b, band) - frames.bands(a, band) - shift);
    return sum / kContextBands;
  };
  for (const int lag : kLagsInFrames) {
    AppendOverPairs(frames, lag, of_partials, row);
    AppendOverPairs(frames, lag, of_bands, row);
  }
  const auto loudest =
      static_cast<int>(std::ranges::max_element(frames.levels) - frames.levels.begin());
  AppendOverPairs(
      frames, 0, [&](int t, int) { return of_partials(t, loudest); }, row);
  AppendOverPairs(
      frames, 1, [&](int a, int b) { return frames.levels[b] - frames.levels[a]; }, row);
}

}  // namespace

std::vector<float> DescribeContext(const Matrix& power, int sample_rate_hz, double onset_s) {
  const auto frame_at = [&](double time_s) {
    return std::clamp(static_cast<int>(time_s / kSearchLayout.At(sample_rate_hz).hop_s()), 0,
                      power.rows() - 1);
  };
  const int first = frame_at(onset_s - kContextBeforeS);
  std::vector<int> near(frame_at(onset_s + kContextAfterS) + 1 - first);
  std::iota(near.begin(), near.end(), first);
  const ContextFrames frames = MeasureFrames(power.SelectRows(near), sample_rate_hz);
  std::vector<float> row;
  AppendActivity(frames, row);
  AppendOnsets(frames, row);
  AppendChanges(frames, row);
  AppendOverPairs(
      frames, 0, [&](int t, int) { return frames.tonality[t]; }, row);
  for (int band = 0; band < kContextBands; band += 2)
    AppendOverPairs(
        frames, 0, [&](int t, int) { return frames.bands(t, band); }, row);
  return row;
}

int CountRisesInContext(std::span<const float> context) {
  // AppendActivity() comes first, and ends each depth's three values with the rises.
  return static_cast<int>(std::lround(std::expm1(std::max(context[2], context[5]))));
}

}  // namespace timbrel
