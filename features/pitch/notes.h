#ifndef TIMBREL_FEATURES_PITCH_NOTES_H_
#define TIMBREL_FEATURES_PITCH_NOTES_H_

#include <cmath>
#include <string>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

inline constexpr double kStandardA4Hz = 440;
inline constexpr int kLowestNote = 21;    // A0
inline constexpr int kHighestNote = 108;  // C8

// A fractional MIDI number: 69 is A4, and 1 is a semitone.
inline double HzToMidi(double hz, double a4_hz = kStandardA4Hz) {
  return 69 + 12 * std::log2(hz / a4_hz);
}
inline double MidiToHz(double midi, double a4_hz = kStandardA4Hz) {
  return a4_hz * std::exp2((midi - 69) / 12);
}

// With sharps, and C4 for 60. `midi` must not be negative.
std::string NoteName(int midi);

// Reads 60, C4, c#4, Db4, Cs4, C♯4 or D♭4.
absl::StatusOr<int> ParseNote(absl::string_view text);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_PITCH_NOTES_H_
