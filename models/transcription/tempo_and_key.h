#ifndef TIMBREL_MODELS_TRANSCRIPTION_TEMPO_AND_KEY_H_
#define TIMBREL_MODELS_TRANSCRIPTION_TEMPO_AND_KEY_H_

#include <optional>
#include <span>
#include <vector>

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
JudgedStretch StretchAround(std::span<const float> clip, int sample_rate_hz, double around_s);

// The built-in weights of kTempoTerms and kKeyTerms.
std::span<const float> TempoWeights();
std::span<const float> KeyWeights();

// Nothing if the chance of a pulse is under `least_pulse_chance`.
std::optional<v1::Tempo> HearTempo(const JudgedStretch& stretch, double least_pulse_chance);

// Nothing if the stretch has no pitches, unless it is known to have.
std::optional<v1::Key> HearKey(const JudgedStretch& stretch, double a4_hz, bool known_pitched);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_TEMPO_AND_KEY_H_
