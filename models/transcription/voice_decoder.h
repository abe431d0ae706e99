#ifndef TIMBREL_MODELS_TRANSCRIPTION_VOICE_DECODER_H_
#define TIMBREL_MODELS_TRANSCRIPTION_VOICE_DECODER_H_

#include <span>
#include <vector>

#include "models/transcription/key_model.h"

namespace timbrel {

// The log odds of a key for which a step has no evidence.
inline constexpr float kUnheardOdds = -6;

struct DecodedNote {
  int key;
  int first;  // It sounds from this step up to `end`.
  int end;
  float start;     // The step of its onset, to a fraction.
  float onset;     // The log odds of that onset.
  float sounding;  // The mean log odds of its steps.
};

// The likeliest notes of one voice, which sounds one key at a time (Viterbi, 1967). A note adds its
// onset's log odds to a sequence once, with `onset_bonus`, and those of its key in every step. A
// single line is one voice, and in polyphony each key is one. `evidence` is by step and then by
// key.
std::vector<DecodedNote> DecodeVoice(std::span<const KeyEvidence> evidence, float onset_bonus = 0);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_VOICE_DECODER_H_
