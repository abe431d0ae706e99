#ifndef TIMBREL_MODELS_TRAINING_TRACKER_PIECE_SYNTHESIS_H_
#define TIMBREL_MODELS_TRAINING_TRACKER_PIECE_SYNTHESIS_H_

#include <span>
#include <vector>

#include "base/random.h"
#include "models/training/tracker/strokes.h"

// Chords and ensembles joined from single notes, for which every boundary is known.
namespace timbrel {

struct Piece {
  // Mixes the voice's samples in, and keeps its notes.
  void Add(Phrase voice, float gain = 1);

  std::vector<float> samples;
  std::vector<Phrase> voices;  // A string, a finger or a player each, without samples.
};

enum class ChordPlaying {
  kStrummed,     // Struck together, or down and up across the strings.
  kPowerChords,  // The same with roots and fifths alone.
  kBroken,       // One note after another, each left to ring.
  kInParts,      // By two to four lines that may slur, as in a chorale or in double stops.
};

// A few seconds of chords in playable voicings. The voices take the `players` in turn, from the
// lowest up. Their number is drawn unless it is given.
std::vector<Phrase> PlayVoices(std::span<const StockInstrument* const> players,
                               ChordPlaying playing, Manner manner, Random& random,
                               size_t num_voices = 0);
// The same in any manner, and mixed.
Piece PlayChords(std::span<const StockInstrument* const> players, ChordPlaying playing,
                 Random& random);

// The voices' notes as one line, in which a note lasts until the next is struck.
Phrase AsOneLine(std::span<const Phrase> voices);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRACKER_PIECE_SYNTHESIS_H_
