#ifndef TIMBREL_MODELS_CHECKING_SCORE_H_
#define TIMBREL_MODELS_CHECKING_SCORE_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

// What should be played.
struct MusicScore {
  static constexpr size_t kMostBytes = 256 << 10;
  static constexpr size_t kMostNotes = 2000;
  static constexpr size_t kMostNotesAtOnce = 12;

  // One note, or those that begin together.
  struct Chord {
    std::vector<int> keys;  // MIDI numbers, from the bass up.
    double time_s = 0;
  };

  std::vector<Chord> chords;  // Never empty.
  bool timed = false;         // Names have no times.
};

// Reads a standard MIDI file, or names such as "C4 D4 | [C4 E4 G4] C4+G4".
absl::StatusOr<MusicScore> ParseScore(absl::string_view bytes);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_CHECKING_SCORE_H_
