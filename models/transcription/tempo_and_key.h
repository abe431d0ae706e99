#ifndef TIMBREL_MODELS_TRANSCRIPTION_TEMPO_AND_KEY_H_
#define TIMBREL_MODELS_TRANSCRIPTION_TEMPO_AND_KEY_H_

#include <optional>
#include <span>

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "features/rhythm/tempo.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// The part of a clip over which its notes, its tempo and its key are judged.
struct JudgedStretch {
  std::vector<float> samples;  // At the tracker's rate.
  double start_s;
  bool is_whole_clip;
};

// Up to 30 s around the time `around_s`. More would add time, and little certainty.
absl::StatusOr<JudgedStretch> StretchAround(const Audio& audio, double around_s);

// Nothing if the chance of a pulse is under `least_pulse_chance`.
std::optional<v1::Tempo> HearTempo(const JudgedStretch& stretch,
                                   double least_pulse_chance = kLeastPulseChance);

// Nothing if the stretch has no pitches, unless it is known to have.
std::optional<v1::Key> HearKey(const JudgedStretch& stretch, double a4_hz,
                               bool known_pitched = false);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_TEMPO_AND_KEY_H_
