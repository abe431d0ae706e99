#include "models/transcription/tempo_and_key.h"

#include <algorithm>

#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/pitch/pitch_frames.h"
#include "features/rhythm/tempo.h"
#include "features/tonal/key.h"
#include "models/answers/answers.h"

namespace timbrel {

static_assert(PitchFrames::kSampleRateHz == kTempoSampleRateHz);

absl::StatusOr<JudgedStretch> StretchAround(const Audio& audio, double around_s) {
  constexpr double kLongestS = 30;
  const double start_s =
      std::max(0.0, std::min(around_s - kLongestS / 2, audio.duration_s() - kLongestS));
  TIMBREL_ASSIGN_OR_RETURN(
      std::vector<float> samples,
      Resample(SamplesBetween(audio.samples, audio.sample_rate_hz, start_s, start_s + kLongestS),
               audio.sample_rate_hz, PitchFrames::kSampleRateHz));
  return JudgedStretch{std::move(samples), start_s, audio.duration_s() < kLongestS};
}

std::optional<v1::Tempo> HearTempo(const JudgedStretch& stretch, double least_pulse_chance) {
  const std::optional<Tempo> found = FindTempo(stretch.samples, stretch.is_whole_clip);
  if (!found || found->pulse_chance < least_pulse_chance) return std::nullopt;
  v1::Tempo tempo;
  tempo.set_bpm(Rounded(found->bpm, 2));
  tempo.set_confidence(Rounded(found->confidence, 4));
  return tempo;
}

std::optional<v1::Key> HearKey(const JudgedStretch& stretch, double a4_hz, bool known_pitched) {
  const std::optional<HeardKey> found = FindKey(stretch.samples, a4_hz);
  if (!found || !(found->clearly_pitched || known_pitched)) return std::nullopt;
  v1::Key key;
  key.set_name(found->key.Name());
  key.set_confidence(Rounded(found->confidence, 4));
  return key;
}

}  // namespace timbrel
