#ifndef TIMBREL_MODELS_TRAINING_TRACKER_STROKES_H_
#define TIMBREL_MODELS_TRAINING_TRACKER_STROKES_H_

#include <cmath>
#include <span>

#include "base/random.h"
#include "models/training/tracker/phrase_synthesis.h"

// Plays one line of written notes with an instrument's recorded clips.
namespace timbrel {

// The last note of a phrase starts before this time.
inline constexpr double kPhraseS = 5.5;

double LogUniform(Random& random, double low, double high);
inline float GainOf(double db) { return static_cast<float>(std::pow(10, db / 20)); }

// The sound at one sample past `position`, by Catmull-Rom interpolation. It needs three more
// samples.
inline float Interpolate(std::span<const float> samples, double position) {
  const float* p = &samples[static_cast<size_t>(position)];
  const double t = position - std::floor(position);
  return static_cast<float>(p[1] + 0.5 * t *
                                       (p[2] - p[0] +
                                        t * (2 * p[0] - 5 * p[1] + 4 * p[2] - p[3] +
                                             t * (3 * (p[1] - p[2]) + p[3] - p[0]))));
}

// How one phrase is played. It is drawn at random, within what players do.
struct Manner {
  bool sung;
  double beat_s;
  double slur_chance;
  double detached_chance;
  double release_s;
  double vibrato_semitones;
  double vibrato_hz;
  double tremolo;
  double drift_semitones;
  double flutter;  // The depth of a tremolo that is faster than anyone repeats a note.
  double flutter_hz;
  double swell_db;    // How far the level wanders within a note.
  double sag_chance;  // That a note's pitch falls as it dies away.
};

// `held` is for long single notes, which are seldom sung.
Manner DrawManner(bool held, Random& random);

struct WrittenNote {
  double start_s;
  double end_s;
  double midi;
  double gain;
  bool slurred = false;  // From the note before.
  double glide_s = 0;
  double dip = 0;  // How far the level dips at a slur, from 0 to 1.
};

// Slurs `note` from the one before it, as often as the manner does. `repeated` is for the same
// pitch.
void PerhapsSlur(const Manner& manner, bool repeated, Random& random, WrittenNote& note);

// `notes` follow one another.
Phrase PlayNotes(const StockInstrument& instrument, std::span<const WrittenNote> notes,
                 const Manner& manner, Random& random);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRACKER_STROKES_H_
