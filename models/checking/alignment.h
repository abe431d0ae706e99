#ifndef TIMBREL_MODELS_CHECKING_ALIGNMENT_H_
#define TIMBREL_MODELS_CHECKING_ALIGNMENT_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "base/interrupt.h"
#include "models/checking/score.h"

namespace timbrel {

struct PlayedNote {
  double start_s;
  double midi;  // In the score's pitch and the take's own tuning.
  double odds;  // The log odds that it is a note of its own, by the audio alone.
};

// A played note with a written one, or either alone. A played note that is too doubtful to be held
// against the player has no pairing.
struct Pairing {
  static constexpr int kNone = -1;

  int played = kNone;
  int chord = kNone;
  int voice = 0;  // The written note's place in its chord.
  bool right = false;
};

struct Alignment {
  std::vector<Pairing> pairings;  // In playing order.
  double cost;
};

// The likeliest way in which `played` came of the score (after Needleman and Wunsch, 1970). The
// player may go back to any earlier place. Times only tell which notes form a chord, so pauses and
// changes of tempo cost nothing.
absl::StatusOr<Alignment> Align(std::span<const PlayedNote> played, const MusicScore& score,
                                bool any_octave, const Interrupt& interrupt = {});

}  // namespace timbrel

#endif  // TIMBREL_MODELS_CHECKING_ALIGNMENT_H_
