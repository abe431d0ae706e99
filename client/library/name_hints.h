#ifndef TIMBREL_CLIENT_LIBRARY_NAME_HINTS_H_
#define TIMBREL_CLIENT_LIBRARY_NAME_HINTS_H_

#include <optional>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "features/tonal/key.h"

namespace timbrel {

// What the makers of sample libraries say in their files' names.

// The notes that a file's name may mean, as in "Piano_C#4_mf.wav", "HornBb2.aif", "F4#.wav" or
// "midi60.wav".
std::vector<int> NotesInName(absl::string_view file_name);

// As in "Beat 124bpm.wav", "bpm_124.wav" or "beat_124_Am.wav".
std::optional<double> TempoInName(absl::string_view file_name);

// As in "Pad_F#m.wav", "Pad Bb minor.wav" or "Cmaj.wav". A letter without a mode may be anything.
std::optional<Key> KeyInName(absl::string_view file_name);

// The words and numbers of a path without its extension, in lower case: "HiHat_Open2.wav" has hi,
// hat, open and 2.
std::vector<std::string> WordsInPath(absl::string_view path);

// What a take is for within its instrument.
struct TakeRole {
  std::optional<int> layer;  // Higher for a harder stroke: pp, mf, ff; v1, v2; soft, hard.
  bool release = false;      // It sounds when the key is let go.
  int side = 0;              // -1 for the left half of a stereo pair, and 1 for the right.
  std::string pair_name;     // What the two halves' paths share.
  std::string
      stack_name;  // What comes before the layer's mark, and so all of one sound's layers share.
  std::string note_name;  // What a release's path shares with that of its note.
};

// `path` starts below the instrument's folder. A file's name counts before its folders' names.
TakeRole RoleInPath(absl::string_view path);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_NAME_HINTS_H_
