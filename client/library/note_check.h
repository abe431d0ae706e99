#ifndef TIMBREL_CLIENT_LIBRARY_NOTE_CHECK_H_
#define TIMBREL_CLIENT_LIBRARY_NOTE_CHECK_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"

// Compares the notes that files claim with those that are heard.
namespace timbrel {

struct NoteClaim {
  std::string path;
  std::string source;  // "name" or "root note".
  int claimed;
  double heard;  // A fractional MIDI number.
};

struct Disagreement {
  std::string path;  // A file's or, for a convention, a folder's.
  std::string source;
  std::optional<NoteClaim> claim;  // Nothing for a convention.
  int folder_octaves = 0;          // By which the folder's claims lie above what is heard.
  int files = 1;
};

// For each folder and source: its convention, if most of its claims are off by the same octaves,
// and the claims that disagree even so.
std::vector<Disagreement> FindDisagreements(std::span<const NoteClaim> claims);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_NOTE_CHECK_H_
