#ifndef TIMBREL_MODELS_TRAINING_AUGMENT_H_
#define TIMBREL_MODELS_TRAINING_AUGMENT_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "base/random.h"

namespace timbrel {

// A clip as another player, microphone or room might have given it, for training.
struct Variant {
  std::vector<float> samples;
  int semitones = 0;  // By which its note is higher.
};

// Applies a random choice of: transposition by resampling, a smooth equaliser, an early end, a
// room, and noise down to `min_snr_db`.
absl::StatusOr<Variant> MakeVariant(std::span<const float> clip, double min_snr_db, Random& random);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_AUGMENT_H_
