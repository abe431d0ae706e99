#ifndef TIMBREL_FEATURES_TONAL_KEY_H_
#define TIMBREL_FEATURES_TONAL_KEY_H_

#include <optional>
#include <span>
#include <string>

#include "absl/strings/string_view.h"

namespace timbrel {

struct Key {
  int tonic;  // A pitch class, with 0 for C.
  bool minor;

  bool operator==(const Key&) const = default;
  // With sharps: "C", "F#m".
  std::string Name() const;
  // The key signature, which relative keys share: sharps above 0, and flats under it.
  int Sharps() const;
};

// Reads a name such as "C", "F#m" or "Bbm".
std::optional<Key> ParseKey(absl::string_view name);

struct HeardKey {
  Key key;
  double confidence;
  bool clearly_pitched;  // Enough of the sound is in tune with some scale, as little of a beat is.
};

// Matches the chroma of the spectral peaks against a profile for each mode, and favours the tonic
// with which the clip and its bass open. Nothing if the spectrum has no peaks.
// The clip has 16,000 samples a second.
std::optional<HeardKey> FindKey(std::span<const float> clip, double a4_hz);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TONAL_KEY_H_
