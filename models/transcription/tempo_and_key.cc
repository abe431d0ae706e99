#include "models/transcription/tempo_and_key.h"

#include <algorithm>

#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/embedded_file.h"
#include "features/onset/onset_curve.h"
#include "features/pitch/pitch_frames.h"
#include "features/rhythm/tempo.h"
#include "features/tonal/key.h"
#include "models/answers/answers.h"
#include "models/heads/term_weights.h"

TIMBREL_EMBED_FILE(timbrel_tempo_weights, TIMBREL_TEMPO_WEIGHTS)
TIMBREL_EMBED_FILE(timbrel_key_weights, TIMBREL_KEY_WEIGHTS)

namespace timbrel {

static_assert(PitchFrames::kSampleRateHz == OnsetCurve::kSampleRateHz);

std::span<const float> TempoWeights() {
  static const auto* const kWeights = new auto(ParseWeights(timbrel_tempo_weights(), kTempoTerms));
  return *kWeights;
}

std::span<const float> KeyWeights() {
  static const auto* const kWeights = new auto(ParseWeights(timbrel_key_weights(), kKeyTerms));
  return *kWeights;
}

JudgedStretch StretchAround(std::span<const float> clip, int sample_rate_hz, double around_s) {
  constexpr double kLongestS = 30;
  const double clip_s = static_cast<double>(clip.size()) / sample_rate_hz;
  const double start_s = std::max(0.0, std::min(around_s - kLongestS / 2, clip_s - kLongestS));
  return {Resample(SamplesBetween(clip, sample_rate_hz, start_s, start_s + kLongestS),
                   sample_rate_hz, PitchFrames::kSampleRateHz)
              .value(),
          start_s, clip_s < kLongestS};
}

std::optional<v1::Tempo> HearTempo(const JudgedStretch& stretch, double least_pulse_chance) {
  const std::optional<Tempo> found =
      FindTempo(stretch.samples, stretch.is_whole_clip, TempoWeights());
  if (!found || found->pulse_chance < least_pulse_chance) return std::nullopt;
  v1::Tempo tempo;
  tempo.set_bpm(Rounded(found->bpm, 2));
  tempo.set_confidence(Rounded(found->confidence, 4));
  return tempo;
}

std::optional<v1::Key> HearKey(const JudgedStretch& stretch, double a4_hz, bool known_pitched) {
  const std::optional<HeardKey> found = FindKey(stretch.samples, a4_hz, KeyWeights());
  if (!found || !(found->clearly_pitched || known_pitched)) return std::nullopt;
  v1::Key key;
  key.set_name(found->key.Name());
  key.set_confidence(Rounded(found->confidence, 4));
  return key;
}

}  // namespace timbrel
