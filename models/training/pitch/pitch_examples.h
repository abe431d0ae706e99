#ifndef TIMBREL_MODELS_TRAINING_PITCH_PITCH_EXAMPLES_H_
#define TIMBREL_MODELS_TRAINING_PITCH_PITCH_EXAMPLES_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "features/pitch/pitch_candidates.h"
#include "models/heads/pitch_head.h"
#include "models/training/example.h"

namespace timbrel {

// A sound whose nature, and note if it is one, is known.
struct PitchExample {
  SoundType nature;
  std::optional<int> note;
  std::string group;
  std::vector<PitchCandidates> frames;
};

// A clip's first second, kept to be mixed with others.
struct MixingStock {
  ClipLabels labels;
  std::vector<float> samples;
};

// The clip as it is, in noise and rooms, and cut very short. None if its note is unknown.
absl::StatusOr<std::vector<PitchExample>> MakePitchExamples(std::span<const float> clip,
                                                            const ClipLabels& labels, uint64_t seed,
                                                            const Surroundings& surroundings = {});

// A sound that data sets lack: a chord or a band from `stock`, a note that glides as speech does,
// noise, a knock, or a synthesizer's note or kick drum. Neighbours in `stock` should be of one
// instrument.
absl::StatusOr<std::vector<PitchExample>> MakeCounterExamples(
    std::span<const MixingStock> stock, uint64_t seed, const Surroundings& surroundings = {});

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_PITCH_PITCH_EXAMPLES_H_
