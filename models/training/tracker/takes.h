#ifndef TIMBREL_MODELS_TRAINING_TRACKER_TAKES_H_
#define TIMBREL_MODELS_TRAINING_TRACKER_TAKES_H_

#include <optional>
#include <span>
#include <vector>

#include "base/random.h"
#include "models/training/tracker/phrase_synthesis.h"

// Recordings of a few seconds for the tracker to learn from, in which every note is known.
namespace timbrel {

struct TakeSources {
  // Each phrase is played by one of these, drawn evenly, or by an oscillator.
  std::vector<const StockInstrument*> instruments;
  // Those that play most of the chords: guitars and pianos.
  std::vector<const StockInstrument*> chord_players;
  // What may sound behind the notes.
  std::vector<std::vector<float>> beats;
  std::vector<std::vector<float>> speech;
  Surroundings surroundings;
};

// Its voices have no samples of their own.
struct KnownTake {
  std::vector<float> samples;
  std::vector<Phrase> voices;  // Those that lead come first, and then any softer accompaniment.
  size_t num_leading = 0;
  std::optional<Phrase> line;  // The leading voices as one, if they strike one note at a time.
};

// Mostly a melody, and otherwise chords or an ensemble, among whatever else a room may hold.
KnownTake DrawTake(const TakeSources& sources, Random& random);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRACKER_TAKES_H_
