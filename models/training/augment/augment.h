#ifndef TIMBREL_MODELS_TRAINING_AUGMENT_AUGMENT_H_
#define TIMBREL_MODELS_TRAINING_AUGMENT_AUGMENT_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "base/random.h"

namespace timbrel {

// Recordings for variants to be heard in. Without any, rooms and noises are synthesised alone.
struct Surroundings {
  std::vector<std::vector<float>> rooms;  // Impulse responses.
  std::vector<std::vector<float>> noises;
  int sample_rate_hz = kDefaultSampleRateHz;  // Of these, and of the clips that are heard in them.
};

// A clip as another player, microphone or room might have given it, for training.
struct Variant {
  std::vector<float> samples;
  int semitones = 0;  // By which its note is higher.
};

enum class Setting {
  kStudio,  // Transposed by resampling, equalised, and perhaps cut short, in a faint room or in a
            // phone's band.
  // The same in a real room and noise, down to `min_snr_db` under the loudest quarter second. There
  // may be a lead-in, rumble, hum, clicks, a phone's band and gain control.
  kRoom,
  // The same near or across a small room, through a phone's microphone, noise suppression, gain
  // control and codec.
  kPhone,
};

// A variant is of the clip's loudest sound, which may be cut short, or of the clip from its start.
enum class Length { kOneSound, kWholeClip };

// No recording in `surroundings` may be silent.
absl::StatusOr<Variant> MakeVariant(std::span<const float> clip, double min_snr_db, Random& random,
                                    Setting setting = Setting::kRoom,
                                    const Surroundings& surroundings = {},
                                    Length length = Length::kOneSound);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_AUGMENT_AUGMENT_H_
