#ifndef TIMBREL_MODELS_TRAINING_TRACKER_BOUNDARY_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_TRACKER_BOUNDARY_TRAINING_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "features/pitch/note_hypotheses.h"
#include "models/training/tracker/phrase_synthesis.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

struct BoundaryTraining {
  // Each phrase is played by one of these, drawn evenly, or by an oscillator.
  std::vector<const StockInstrument*> instruments;
  // Those that play most of the chords: guitars and pianos.
  std::vector<const StockInstrument*> chord_players;
  // What may sound behind the notes.
  std::vector<std::vector<float>> beats;
  std::vector<std::vector<float>> speech;
  Surroundings surroundings;
  int num_phrases = 1000;
  uint64_t seed = 0;
  int threads = 1;
};

// The stored forms of the parts that models/transcription/tracker_models.h builds in.
struct TrackerHeads {
  v1::Head live;
  v1::Head whole;
  v1::Head fragment;
};

absl::StatusOr<TrackerHeads> TrainTrackerHeads(const BoundaryTraining& training);

// The network that weighs the pitches of overlapping notes.
absl::StatusOr<v1::Head> TrainPolyphonicHead(const BoundaryTraining& training);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRACKER_BOUNDARY_TRAINING_H_
