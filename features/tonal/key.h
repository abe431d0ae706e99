#ifndef TIMBREL_FEATURES_TONAL_KEY_H_
#define TIMBREL_FEATURES_TONAL_KEY_H_

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/strings/string_view.h"
#include "features/math/matrix.h"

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

// What speaks for a key: the chroma of the spectral peaks on each semitone above the tonic, for
// either mode; and the tonic's share in the opening bass. A loop, which is cut off as it plays,
// leans to minor and opens on its tonic. A tune, which dies away, closes on it.
inline constexpr std::array kKeyTerms = {
    "major_0", "major_1", "major_2",      "major_3", "major_4",   "major_5",
    "major_6", "major_7", "major_8",      "major_9", "major_10",  "major_11",
    "minor_0", "minor_1", "minor_2",      "minor_3", "minor_4",   "minor_5",
    "minor_6", "minor_7", "minor_8",      "minor_9", "minor_10",  "minor_11",
    "minor",   "opening", "opening_bass", "close",   "close_bass"};

struct KeyCandidates {
  std::vector<Key> keys;
  Matrix terms;  // A row for each.
  bool clearly_pitched = false;
};

// All 24 keys, for a clip of 16,000 samples a second. None if its spectrum has no peaks.
KeyCandidates ProposeKeys(std::span<const float> clip, double a4_hz);

// The likeliest of those. A key's terms, times `weights`, are its log odds.
std::optional<HeardKey> FindKey(std::span<const float> clip, double a4_hz,
                                std::span<const float> weights);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TONAL_KEY_H_
