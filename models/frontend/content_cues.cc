#include "models/frontend/content_cues.h"

#include <algorithm>
#include <cmath>

#include "features/math/vector_math.h"
#include "features/onset/clip_context.h"
#include "features/onset/sound_finder.h"
#include "features/rhythm/pulse.h"

namespace timbrel {
namespace {

// Most clips are one sound, whose level rises once, and they are spared the onset curve.
Pulse::Summary PulseAround(double onset_s, std::span<const float> context,
                           std::span<const float> clip) {
  constexpr int kLeastRises = 3;
  constexpr double kReachS = 4;
  if (CountRisesInContext(context) < kLeastRises) return {};
  return Pulse(MeasureOnsets(SamplesBetween(clip, OnsetCurve::kSampleRateHz,
                                            std::max(0.0, onset_s - kReachS), onset_s + kReachS)))
      .Summarise();
}

// The pitch of a chord may be a root that nobody played, so the harmonics are those of the lowest
// multiple of the pitch that sounds.
float LogPeakOffHarmonics(const HeardSound& heard) {
  constexpr double kAttackS = 0.06;
  constexpr double kJudgedS = 0.3;
  constexpr double kLobeBins = 2;
  constexpr double kStretchOfPartials = 0.01;
  constexpr float kSoundingShare = 0.01F;
  constexpr float kLeastShare = 3e-3F;
  if (!heard.pitch.pitched) return 0;
  const Matrix& power = heard.search_power;
  const auto frame_after = [&](double seconds) {
    return std::min(power.rows() - 1,
                    static_cast<int>((heard.onset_in_search_s + seconds) / kSearchLayout.hop_s()));
  };
  const std::vector<float> bins =
      MeanSpectrum(power, frame_after(kAttackS), frame_after(kAttackS + kJudgedS) + 1);
  const float top = MaxOf(bins) + 1e-20F;
  const double pitch_bins =
      heard.pitch.frequency_hz * kSearchLayout.fft_length / kSearchLayout.sample_rate_hz;
  double lowest = pitch_bins;
  while (std::lround(lowest) < std::ssize(bins) && bins[std::lround(lowest)] < kSoundingShare * top)
    lowest += pitch_bins;
  float off = 0;
  for (int bin = 0; bin < std::ssize(bins); ++bin) {
    const double harmonic = std::max(1.0, std::floor(bin / lowest + 0.5)) * lowest;
    if (std::abs(bin - harmonic) > kLobeBins + kStretchOfPartials * bin)
      off = std::max(off, bins[bin]);
  }
  return std::log10(kLeastShare + off / top);
}

}  // namespace

std::vector<float> ContextOf(const HeardSound& heard, int sample_rate_hz) {
  std::vector<float> row =
      DescribeContext(heard.search_power, sample_rate_hz, heard.onset_in_search_s);
  const PitchEstimate& pitch = heard.pitch;
  for (const bool flag : {pitch.pitched, pitch.mixture, pitch.several_notes, pitch.out_of_range,
                          heard.conditions.chord})
    row.push_back(flag ? 1 : 0);
  row.push_back(static_cast<float>(pitch.confidence));
  return row;
}

ContentCues CuesOf(const HeardSound& heard, std::span<const float> context,
                   std::span<const float> clip) {
  constexpr float kMostRivalShare = 2;
  const OtherNotes& others = heard.other_notes;
  const auto [of_beat, of_bar, strength] = PulseAround(
      static_cast<double>(heard.excerpt.onset) / OnsetCurve::kSampleRateHz, context, clip);
  const float rival_share = std::min(others.rival_share, kMostRivalShare);
  const auto rival_confidence = static_cast<float>(others.rival_confidence);
  return {.pitched_margin = heard.pitch.pitched_margin,
          .single_margin = heard.pitch.single_margin,
          .chord_margin = heard.chord_margin,
          .log_peak_off_harmonics = LogPeakOffHarmonics(heard),
          .log_attacks = std::log1p(static_cast<float>(others.num_attacks)),
          .other_pitch_score = static_cast<float>(others.other_pitch_score),
          .rival_share = rival_share,
          .rival_confidence = rival_confidence,
          .clear_rival_share = rival_share * std::pow(rival_confidence, 4.0F),
          .share_of_clip = heard.share_of_clip,
          .repetition_of_beat = of_beat,
          .repetition_of_bar = of_bar,
          .onset_strength = strength};
}

}  // namespace timbrel
