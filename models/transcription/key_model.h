#ifndef TIMBREL_MODELS_TRANSCRIPTION_KEY_MODEL_H_
#define TIMBREL_MODELS_TRANSCRIPTION_KEY_MODEL_H_

#include <vector>

#include "absl/status/statusor.h"
#include "models/transcription/phase_network.h"
#include "models/transcription/pitch_roll.h"

namespace timbrel {

// What the network says of the note of one key at one step. A note is behind the line if it only
// accompanies, or rings on after a later one was struck.
enum class KeyPhase { kBegins, kBeginsBehind, kGoesOn, kGoesOnBehind, kIsAbsent };

// The log odds that a note of one key begins within about a step of this one, and that it sounds.
struct KeyEvidence {
  int step;
  int key;
  float onset;
  float sounding;
};

// Turns the pitches of a roll into the keys of its notes, by the seconds around each. It tells a
// note from a scoop, a harmonic, an echo, a drum or distant talk. Immutable.
class KeyModel {
 public:
  static absl::StatusOr<KeyModel> Create(const v1::Head& stored);

  // By step and then by key, for the keys near the roll's pitches. For one line, a note that is
  // behind it counts as absent.
  absl::StatusOr<std::vector<KeyEvidence>> Weigh(const PitchRoll& roll,
                                                 const NoteSearch& search) const;

 private:
  explicit KeyModel(PhaseNetwork network) : network_(std::move(network)) {}

  PhaseNetwork network_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_KEY_MODEL_H_
