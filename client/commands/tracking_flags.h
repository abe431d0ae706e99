#ifndef TIMBREL_CLIENT_COMMANDS_TRACKING_FLAGS_H_
#define TIMBREL_CLIENT_COMMANDS_TRACKING_FLAGS_H_

#include <string>

#include "base/status_macros.h"
#include "cli/flags.h"
#include "client/commands/shared_flags.h"
#include "client/commands/transposition_flag.h"
#include "features/pitch/notes.h"
#include "models/transcription/note_decoder.h"

namespace timbrel {

// The flags that `transcribe`, `check` and `listen` share.
struct TrackingFlags {
  double a4_hz = kStandardA4Hz;
  double gate_db = TrackingOptions::kDefaultGateDb;
  TranspositionFlag transposition;
  std::string notes;

  void AddTo(Flags& command) {
    command.Add("--notes", "RANGE", &notes, "Hear only notes in this range, such as E2-E6");
    AddAllButRangeTo(command);
  }

  void AddAllButRangeTo(Flags& command) {
    AddReferencePitchFlag(command, a4_hz);
    transposition.AddTo(command);
    command.Add("--gate", "DB", &gate_db, "Take what is quieter for silence, in dB of full scale")
        .Within(-120, 0);
  }

  template <typename Request>
  absl::Status FillAllButRange(Request& request) const {
    request.set_a4_hz(a4_hz);
    request.set_gate_db(gate_db);
    return transposition.Fill(request);
  }

  template <typename Request>
  absl::Status Fill(Request& request) const {
    TIMBREL_RETURN_IF_ERROR(FillAllButRange(request));
    if (notes.empty()) return absl::OkStatus();
    TIMBREL_ASSIGN_OR_RETURN(const auto range, ParseRange(notes, ParseNote));
    request.set_lowest_note(range.first);
    request.set_highest_note(range.second);
    return absl::OkStatus();
  }
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_TRACKING_FLAGS_H_
