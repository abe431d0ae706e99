#ifndef TIMBREL_CLIENT_COMMANDS_TRANSPOSITION_FLAG_H_
#define TIMBREL_CLIENT_COMMANDS_TRANSPOSITION_FLAG_H_

#include <string>

#include "cli/console.h"
#include "cli/flags.h"
#include "models/answers/written_pitch.h"

namespace timbrel {

struct TranspositionFlag {
  std::string text = "0";

  void AddTo(Flags& command) {
    command.Add("--transpose", "N|NAME", &text,
                "Use written pitch: N semitones above the sound, or as for a clarinet, a trumpet, "
                "a guitar, Bb, Eb or F");
  }

  template <typename Request>
  absl::Status Fill(Request& request) const {
    const absl::StatusOr<int> semitones = ParseTransposition(text);
    if (!semitones.ok()) return UsageError(semitones.status().message());
    request.set_transpose(*semitones);
    return absl::OkStatus();
  }
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_TRANSPOSITION_FLAG_H_
