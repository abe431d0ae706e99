#ifndef TIMBREL_MODELS_TRAINING_PARTS_ENSEMBLE_SYNTHESIS_H_
#define TIMBREL_MODELS_TRAINING_PARTS_ENSEMBLE_SYNTHESIS_H_

#include <string>
#include <vector>

#include "base/random.h"
#include "models/training/tracker/phrase_synthesis.h"

// Solos, ensembles and bands, mixed from single notes and real phrases, whose players are known.
namespace timbrel {

struct Orchestra {
  std::vector<const Player*> players;
  std::vector<std::vector<float>> beats;
  const Surroundings* surroundings;
};

enum class Lineup {
  kSolo,         // One line, or one instrument's chords.
  kTurns,        // Two solos in a row.
  kAccompanied,  // A soloist or a singer over chords.
  kEnsemble,     // Two to four lines.
  kBand,         // Chords, mostly with a bass, a tune and drums.
  kHeavyBand,    // A band of distorted guitars and loud drums, in which few notes can be told.
  kHeldChord,    // Two to four players hold a note each.
  kPractice,     // One held note, while others play far away.
};

struct Performance {
  struct Stem {
    const Player* player;
    std::vector<float> samples;  // At its level in the mix, but without the room.
  };

  std::vector<float> samples;
  std::vector<Stem> stems;
  bool has_drums = false;
};

// The same players play some pieces of six seconds each in one place. Turns need two or more.
Performance Perform(const Orchestra& orchestra, Lineup lineup, int num_pieces, Random& random);

// Up to 13 s of noise or of a beat alone, which is as dense as a band but is none.
std::vector<float> PerformNoNotes(const Orchestra& orchestra, Random& random);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_PARTS_ENSEMBLE_SYNTHESIS_H_
