#ifndef TIMBREL_FEATURES_PITCH_MELODY_NOTE_H_
#define TIMBREL_FEATURES_PITCH_MELODY_NOTE_H_

#include <cmath>
#include <vector>

namespace timbrel {

// A note as the tracker finds it.
struct MelodyNote {
  double start_s;
  double end_s;
  double midi;                 // The centre of its pitches, as a fractional MIDI number.
  double confidence;           // The chance that its pitch sounds, over its steps.
  double level_db;             // Its peak level.
  std::vector<float> pitches;  // A fractional MIDI number for every frame from the start.
  double onset_odds = 0;       // The log odds that a note begins where this one does.

  double seconds() const { return end_s - start_s; }
  // Loudness grows about as the fourth root of power.
  double loudness() const { return std::pow(10, level_db / 40); }
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_PITCH_MELODY_NOTE_H_
