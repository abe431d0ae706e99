#ifndef TIMBREL_CLIENT_LIBRARY_DRUM_KEYS_H_
#define TIMBREL_CLIENT_LIBRARY_DRUM_KEYS_H_

#include <optional>
#include <span>
#include <vector>

#include "absl/strings/string_view.h"
#include "audio/audio.h"
#include "timbrel/v1/classifier.pb.h"

namespace timbrel {

// Lays the pieces of a kit on General MIDI's keys.

inline constexpr int kClosedHiHatKey = 42;
inline constexpr int kPedalHiHatKey = 44;
inline constexpr int kOpenHiHatKey = 46;
// It stands for any tom, until SpreadToms() has compared them.
inline constexpr int kTomKey = 45;

// What tells apart the pieces that the model calls by one name.
struct HitShape {
  double strongest_hz = 0;  // Within a tom's range.
  double decay_s = 0;       // From the peak until the level has fallen by 30 dB.
  double wash_db = 0;       // The level a fifth of a second after the onset, from the peak.
};

HitShape MeasureHit(const Audio& audio, double start_s);

// The key of the piece that the words of `path` name, if they name one.
std::optional<int> DrumKeyByName(absl::string_view path, const HitShape& shape);

// The key of the likeliest piece, if the answer's ranking has any.
std::optional<int> DrumKeyBySound(const v1::ClassifyResponse& answer, const HitShape& shape);

// Whether the answer itself is a piece of a drum kit, which may ring with a note.
bool IsKitPiece(const v1::ClassifyResponse& answer);

// A key for each of a kit's toms, which rise with their pitches. Strokes of one drum share a key.
std::vector<int> SpreadToms(std::span<const double> pitches_hz);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_LIBRARY_DRUM_KEYS_H_
