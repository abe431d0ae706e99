#ifndef TIMBREL_MODELS_CHECKING_MIDI_NOTES_H_
#define TIMBREL_MODELS_CHECKING_MIDI_NOTES_H_

#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

struct MidiNote {
  double time_s;
  int key;
};

// The starts of the notes in all tracks of a standard MIDI file, by their times, without the drums
// of channel 10. The file may come from anyone. That rules out Debian's libsmf and portSMF,
// which both crash on files with a few wrong bytes.
absl::StatusOr<std::vector<MidiNote>> ReadMidiNotes(absl::string_view file);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_CHECKING_MIDI_NOTES_H_
