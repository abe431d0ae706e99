#ifndef TIMBREL_FEATURES_TONAL_CHORD_NAMES_H_
#define TIMBREL_FEATURES_TONAL_CHORD_NAMES_H_

#include <array>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace timbrel {

struct ChordQuality {
  const char* suffix;          // As on a lead sheet: "m7" in "Am7".
  std::vector<int> intervals;  // In semitones above the root, the root first.
  double prior;                // Its share of the chords that people play.

  // Whether the MIDI number `key` is a tone of this chord on the pitch class `root`.
  bool HasTone(int root, int key) const;
};

std::span<const ChordQuality> ChordQualities();

// For each MIDI number, the log odds that this note sounds.
using KeyOdds = std::array<float, 128>;

double ChanceOfOdds(float log_odds);

struct NamedChord {
  std::string name;  // With sharps: "C", "F#m7", "C/E".
  double confidence;
  std::vector<int> notes;  // MIDI numbers, from the bass up.
  int num_pitch_classes;
};

// The likeliest chord by Bayes' rule, so a rare name needs clearer notes than a plain triad.
// Nothing if no name has any chance to speak of, as for one note or a cluster.
std::optional<NamedChord> NameChord(const KeyOdds& odds);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TONAL_CHORD_NAMES_H_
