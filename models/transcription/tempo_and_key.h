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
std::optional<v1::Tempo> HearTempo(const JudgedStretch& stretch, double least_pulse_chance);

// Nothing if the stretch has no pitches, unless it is known to have.
std::optional<v1::Key> HearKey(const JudgedStretch& stretch, double a4_hz,
                               bool known_pitched = false);

// Gives a ClassifyResponse or a TranscribeResponse whichever of the two is heard.
template <typename Response>
void AddTempoAndKey(const JudgedStretch& stretch, double least_pulse_chance, double a4_hz,
                    bool known_pitched, Response& response) {
  if (const auto tempo = HearTempo(stretch, least_pulse_chance)) *response.mutable_tempo() = *tempo;
  if (const auto key = HearKey(stretch, a4_hz, known_pitched)) *response.mutable_key() = *key;
}

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_TEMPO_AND_KEY_H_
