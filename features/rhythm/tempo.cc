#include "features/rhythm/tempo.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "audio/excerpt.h"
#include "features/math/products.h"
#include "features/rhythm/pulse.h"

namespace timbrel {
namespace {

constexpr double kNoLoop = std::numeric_limits<double>::infinity();

// In the order of kTempoTerms. `loop_beats` is the clip's length, if it is taken for a whole loop.
std::vector<float> TermsOfTempo(const Pulse& pulse, double bpm, double seconds, double loop_beats) {
  constexpr double kMostShareOfLoop = 0.8;
  constexpr double kUsualBpm = 115;
  constexpr double kLongEnoughS = 16;
  // Nothing happens halfway if the onsets repeat this many times as well after the whole time.
  constexpr double kEmptyRatio = 5;
  const auto repetition = [&](double beats) {
    // A loop need not repeat after more beats than it has, or its double tempo would always win.
    while (beats > kMostShareOfLoop * loop_beats) beats /= 2;
    return pulse.Repetition(beats, bpm);
  };
  const auto empty_between = [&](double beats) {
    return std::max(0.0, repetition(beats) - kEmptyRatio * std::max(0.0, repetition(beats / 2)));
  };
  std::vector<double> terms;
  for (const double beats : {0.25, 0.5, 2.0 / 3, 0.75, 1.0, 1.5, 2.0, 4.0, Pulse::kMostBeatsApart})
    terms.push_back(repetition(beats));
  const int beats = loop_beats == kNoLoop ? 0 : static_cast<int>(loop_beats);
  const double octaves = std::log2(bpm / kUsualBpm);
  terms.insert(
      terms.end(),
      {beats % 3 != 0 ? 1.0 : 0, beats > 0 && beats % 3 == 0 ? 1.0 : 0,
       beats > 0 && bpm == std::round(bpm) ? 1.0 : 0, beats > 0 ? pulse.OnBeats(bpm, beats) : 0, 1,
       octaves, std::pow(octaves, 2), std::pow(octaves, 4),
       std::log(std::min(seconds, kLongEnoughS)), empty_between(2), empty_between(1)});
  return {terms.begin(), terms.end()};
}

}  // namespace

TempoCandidates ProposeTempos(std::span<const float> clip, bool is_whole_file) {
  constexpr double kGridRatio = 1.004;
  constexpr double kWholeBpmTolerance = 0.06;
  const double seconds = static_cast<double>(clip.size()) / OnsetCurve::kSampleRateHz;
  if (seconds < kShortestPulseS || PeakPower(clip) < kSilentPower) return {};
  const Pulse pulse(MeasureOnsets(clip));
  TempoCandidates candidates;
  const auto add = [&](double bpm, double loop_beats) {
    candidates.bpms.push_back(bpm);
    candidates.terms.AppendRow(TermsOfTempo(pulse, bpm, seconds, loop_beats));
  };
  for (int step = 0; kSlowestBpm * std::pow(kGridRatio, step) < kFastestBpm; ++step)
    add(kSlowestBpm * std::pow(kGridRatio, step), kNoLoop);
  for (const int beats : {2, 4, 8, 16, 32, 64, 3, 6, 12, 24, 48}) {
    const double bpm = 60 * beats / seconds;
    if (!is_whole_file || bpm < kSlowestBpm || bpm > kFastestBpm) continue;
    add(std::abs(bpm - std::round(bpm)) < kWholeBpmTolerance ? std::round(bpm) : bpm, beats);
  }
  return candidates;
}

std::optional<Tempo> FindTempo(std::span<const float> clip, bool is_whole_file,
                               std::span<const float> weights) {
  const auto [bpms, terms] = ProposeTempos(clip, is_whole_file);
  if (bpms.empty()) return std::nullopt;
  const std::vector<float> log_odds = RowDots(terms, weights);
  const double bpm = bpms[std::ranges::max_element(log_odds) - log_odds.begin()];
  double near = 0;
  double near_an_octave = 0;
  double all = 1;  // The odds are against there being no pulse.
  for (size_t i = 0; i < bpms.size(); ++i) {
    const double odds = std::exp(double{log_odds[i]});
    all += odds;
    if (std::abs(bpms[i] / bpm - 1) < kSameTempoShare) near += odds;
    if (IsSamePulse(bpms[i], bpm)) near_an_octave += odds;
  }
  return Tempo{bpm, near / all, near_an_octave / all};
}

bool IsSamePulse(double bpm, double other_bpm) {
  return std::abs(std::exp2(std::remainder(std::log2(bpm / other_bpm), 1)) - 1) < kSameTempoShare;
}

}  // namespace timbrel
