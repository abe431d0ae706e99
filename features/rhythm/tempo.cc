#include "features/rhythm/tempo.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <vector>

#include "audio/excerpt.h"
#include "features/math/vector_math.h"
#include "features/spectral/filter_bank.h"
#include "features/spectral/stft.h"

namespace timbrel {
namespace {

constexpr FrameLayout kRhythmLayout = {
    .fft_length = 512, .hop_length = 160, .sample_rate_hz = kTempoSampleRateHz};
constexpr double kFramesPerMinute = 60.0 * kTempoSampleRateHz / kRhythmLayout.hop_length;
constexpr double kSlowestBpm = 55;
constexpr double kFastestBpm = 214;
constexpr double kShortestPulseS = 0.8;

// The mel bands at which the registers of the kick, the bass, the snare and the hi-hat begin and
// end.
constexpr std::array kRegisterEdges = {0, 3, 10, 24, 40};

// A tempo's score is its log odds against there being no pulse. The weights of its terms are from a
// logistic regression on assembled loops and phrases, which docs/phrases.md describes.
struct LagWeight {
  double beats;
  double weight;
};
constexpr LagWeight kLagWeights[] = {{0.25, 0.7}, {0.5, 2.9}, {2.0 / 3, 3.1}, {0.75, 2.0}, {1, 6.5},
                                     {1.5, 4.8},  {2, 4.0},   {4, 14.8},      {8, 9.2}};
constexpr double kMostBeatsApart = 8;
// The lengths of loops in beats. Those in triple time are rare.
constexpr LagWeight kLengthWeights[] = {{2, 0.2},   {4, 0.2},   {8, 0.2},  {16, 0.2},
                                        {32, 0.2},  {64, 0.2},  {3, -6.6}, {6, -6.6},
                                        {12, -6.6}, {24, -6.6}, {48, -6.6}};
constexpr double kWholeBpmWeight = 4.4;
constexpr double kOnBeatWeight = 1.4;

// The log odds of a tempo before the onsets are heard. A long clip is less likely to repeat by
// chance.
double PriorOfTempo(double bpm, double seconds) {
  constexpr double kUsualBpm = 115;
  constexpr double kLongEnoughS = 16;
  const double octaves = std::log2(bpm / kUsualBpm);
  return -10.2 + 0.65 * octaves - 2.3 * std::pow(octaves, 2) - 6.9 * std::pow(octaves, 4) +
         1.7 * std::log(std::min(seconds, kLongEnoughS));
}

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

// For each register, the rise of its compressed mel bands in each frame, less the local mean.
std::vector<std::vector<float>> OnsetStrengths(std::span<const float> clip) {
  constexpr float kCompression = 0.1F;
  constexpr float kFloor = 1e-6F;
  constexpr int kRiseFrames = 2;
  constexpr size_t kLocalReachFrames = 15;
  static const auto* const kStft = new Stft(*Stft::Create(kRhythmLayout));
  static const auto* const kMel =
      new FilterBank(SlaneyMelPoints(0, 7800, kRegisterEdges.back() + 2),
                     FilterBank::Normalisation::kEqualHeight, kRhythmLayout);
  Matrix bands = kMel->Apply(kStft->Power(clip));
  const float top = MaxOf(bands.values());
  for (float& value : bands.values()) value = std::pow(value / top + kFloor, kCompression);
  std::vector<std::vector<float>> strengths;
  for (size_t r = 0; r + 1 < kRegisterEdges.size(); ++r) {
    const float gain = 1 / std::sqrt(static_cast<float>(kRegisterEdges[r + 1] - kRegisterEdges[r]));
    std::vector<float> rises(bands.rows());
    for (int t = 1; t < bands.rows(); ++t) {
      for (int b = kRegisterEdges[r]; b < kRegisterEdges[r + 1]; ++b)
        rises[t] += gain * std::max(0.0F, bands(t, b) - bands(std::max(0, t - kRiseFrames), b));
    }
    // The smoothing forgives a player's loose timing.
    strengths.push_back(MovingMean(MovingMean(rises, 1), 1));
    AddScaled(MovingMean(strengths[r], kLocalReachFrames).data(), -1, strengths[r]);
  }
  return strengths;
}

// Interpolates, and gives 0 past the end.
double ValueAt(std::span<const float> values, double position) {
  const auto whole = static_cast<size_t>(position);
  if (whole + 1 >= values.size()) return 0;
  return std::lerp(double{values[whole]}, double{values[whole + 1]},
                   position - std::floor(position));
}

class PulseEvidence {
 public:
  explicit PulseEvidence(std::span<const float> clip) {
    // Long lags have fewer pairs of frames, which is made up for only in part because they are
    // noisier.
    constexpr float kMadeUpShare = 0.4F;
    const std::vector<std::vector<float>> strengths = OnsetStrengths(clip);
    const size_t frames = strengths[0].size();
    onsets_.resize(frames);
    repetition_.resize(std::min(
        frames, static_cast<size_t>(kMostBeatsApart * kFramesPerMinute / kSlowestBpm) + 2));
    for (const std::span<const float> strength : strengths) {
      AddScaled(strength.data(), 1, onsets_);
      for (size_t lag = 0; lag < repetition_.size(); ++lag)
        repetition_[lag] += DotOf(strength.subspan(lag), strength);
    }
    const float energy = repetition_[0] + 1e-12F;
    for (size_t lag = 0; lag < repetition_.size(); ++lag)
      repetition_[lag] /=
          energy * (1 - kMadeUpShare * static_cast<float>(lag) / static_cast<float>(frames));
  }

  // How well the onsets repeat after this tempo's beats, their parts and their bars.
  // A loop is not held to repeat after more beats than it has, or its double tempo would always
  // win.
  double OfRepetition(double bpm, double loop_beats) const {
    constexpr double kMostShareOfLoop = 0.8;
    double score = 0;
    for (auto [beats, weight] : kLagWeights) {
      while (beats > kMostShareOfLoop * loop_beats) beats /= 2;
      score += weight * ValueAt(repetition_, beats * kFramesPerMinute / bpm);
    }
    return score;
  }

  // The mean onset strength, in standard deviations, on the beats of a clip that starts with one.
  double OnBeats(double bpm, int beats) const {
    constexpr double kPeakDelayFrames = 0.5;
    double sum = 0;
    for (int beat = 1; beat < beats; ++beat)
      sum += ValueAt(onsets_, beat * kFramesPerMinute / bpm + kPeakDelayFrames);
    return sum / (beats - 1) /
           std::sqrt(DotOf(onsets_, onsets_) / static_cast<double>(onsets_.size()) + 1e-18);
  }

 private:
  std::vector<float> onsets_;
  std::vector<float> repetition_;  // The autocorrelation, summed over the registers.
};

struct TempoCandidate {
  double bpm;
  double odds;
};

}  // namespace

std::optional<Tempo> FindTempo(std::span<const float> clip, bool is_whole_file) {
  constexpr double kGridRatio = 1.004;
  constexpr double kNoLoop = std::numeric_limits<double>::infinity();
  constexpr double kWholeBpmTolerance = 0.06;
  const double seconds = static_cast<double>(clip.size()) / kTempoSampleRateHz;
  if (seconds < kShortestPulseS || PeakPower(clip) < kSilentPower) return std::nullopt;
  const PulseEvidence evidence(clip);
  std::vector<TempoCandidate> candidates;
  const auto add = [&](double bpm, double loop_beats, double score) {
    candidates.push_back({bpm, std::exp(score + PriorOfTempo(bpm, seconds) +
                                        evidence.OfRepetition(bpm, loop_beats))});
  };
  for (int step = 0; kSlowestBpm * std::pow(kGridRatio, step) < kFastestBpm; ++step)
    add(kSlowestBpm * std::pow(kGridRatio, step), kNoLoop, 0);
  for (const auto& [beats, weight] : kLengthWeights) {
    const double bpm = 60 * beats / seconds;
    if (!is_whole_file || bpm < kSlowestBpm || bpm > kFastestBpm) continue;
    const bool whole = std::abs(bpm - std::round(bpm)) < kWholeBpmTolerance;
    add(whole ? std::round(bpm) : bpm, beats,
        weight + (whole ? kWholeBpmWeight : 0) +
            kOnBeatWeight * evidence.OnBeats(bpm, static_cast<int>(beats)));
  }
  const double bpm = std::ranges::max_element(candidates, {}, &TempoCandidate::odds)->bpm;
  double near = 0;
  double near_an_octave = 0;
  double all = 1;  // The odds are against there being no pulse.
  for (const TempoCandidate& candidate : candidates) {
    all += candidate.odds;
    if (std::abs(candidate.bpm / bpm - 1) < kSameTempoShare) near += candidate.odds;
    if (IsSamePulse(candidate.bpm, bpm)) near_an_octave += candidate.odds;
  }
  return Tempo{bpm, near / all, near_an_octave / all};
}

bool IsSamePulse(double bpm, double other_bpm) {
  return std::abs(std::exp2(std::remainder(std::log2(bpm / other_bpm), 1)) - 1) < kSameTempoShare;
}

bool MayHavePulse(std::span<const float> clip, int sample_rate_hz) {
  constexpr int kBlocksPerSecond = 32;
  constexpr float kLeastRise = 2;  // 3 dB over one of the two blocks before.
  constexpr float kLeastShareOfTop = 0.03F;
  constexpr int kLeastAttacks = 4;
  const std::vector<float> powers = BlockPowers(clip, sample_rate_hz / kBlocksPerSecond);
  if (static_cast<double>(powers.size()) < kShortestPulseS * kBlocksPerSecond) return false;
  const float least = kLeastShareOfTop * MaxOf(powers);
  int attacks = 0;
  bool was_rising = false;
  for (size_t b = 2; b < powers.size(); ++b) {
    const bool rising =
        powers[b] > std::max(least, kLeastRise * std::min(powers[b - 1], powers[b - 2]));
    attacks += rising && !was_rising ? 1 : 0;
    was_rising = rising;
  }
  return attacks >= kLeastAttacks;
}

}  // namespace timbrel
