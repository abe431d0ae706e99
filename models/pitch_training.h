#ifndef TIMBREL_MODELS_PITCH_TRAINING_H_
#define TIMBREL_MODELS_PITCH_TRAINING_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "features/pitch_candidates.h"
#include "models/example.h"
#include "models/training.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// One take of a clip whose note, or lack of one, is known.
struct PitchExample {
  std::optional<int> note;
  std::string group;
  std::vector<PitchCandidates> frames;
};

// The clip as it is, in noise and rooms, and cut very short. None if its note is unknown.
absl::StatusOr<std::vector<PitchExample>> MakePitchExamples(std::span<const float> clip,
                                                            const ClipLabels& labels,
                                                            uint64_t seed);

// Trains the note head, and calibrates it on a fifth of the groups.
absl::StatusOr<v1::PitchModel> TrainPitchModel(std::span<const PitchExample> examples,
                                               const TrainingOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PITCH_TRAINING_H_
