#ifndef TIMBREL_MODELS_TRAINING_PARTS_HEARD_PERFORMANCES_H_
#define TIMBREL_MODELS_TRAINING_PARTS_HEARD_PERFORMANCES_H_

#include <array>
#include <string>
#include <vector>

#include "models/parts/masked_notes.h"
#include "models/training/tracker/phrase_synthesis.h"
#include "timbrel/v1/models.pb.h"

namespace timbrel {

struct PartTraining {
  std::vector<Player> recorded;  // With single notes or with phrases.
  std::vector<Player> rendered;
  std::vector<std::vector<float>> beats;
  // What is no mix, though it is no plain solo either: speech, noises, beats and disturbed notes.
  std::vector<std::vector<float>> others;
  std::vector<v1::InstrumentName> instrument_names;
  Surroundings surroundings;
  int num_performances = 1000;
  uint64_t seed = 0;
  int threads = 1;
};

// A performance as the tracker hears it, with what was truly played.
struct HeardPerformance {
  MaskedNotes masked;
  std::vector<const Player*> players;  // None for a sound that nobody was cast for.
  std::vector<int> player_of_note;
  std::string label;   // For the head for mixes.
  std::string lineup;  // The finer label, which that head learns on the way.
};

inline constexpr int kNumSides = 4;

// Sets of performances without a player in common. They point into `training`, whose players
// are given their weights.
std::array<std::vector<HeardPerformance>, kNumSides> HearPerformances(PartTraining& training);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_PARTS_HEARD_PERFORMANCES_H_
