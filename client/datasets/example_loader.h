#ifndef TIMBREL_CLIENT_DATASETS_EXAMPLE_LOADER_H_
#define TIMBREL_CLIENT_DATASETS_EXAMPLE_LOADER_H_

#include <filesystem>
#include <vector>

#include "absl/status/statusor.h"
#include "client/datasets/clip_reader.h"
#include "client/datasets/dataset.h"
#include "models/frontend/analyzer.h"
#include "models/training/example.h"
#include "models/training/training.h"

namespace timbrel {

// The clips of a data set that could be read, and their features in the same order.
struct LoadedDataset {
  Dataset clips;
  std::vector<Example> examples;
};

struct LoadOptions {
  int num_variants = 0;
  uint64_t seed = 0;
  std::filesystem::path cache;
  bool keep_silent = false;  // A test set keeps them, so that they count as errors.
  Surroundings surroundings;
};

// Also warns if most note labels lie octaves from what is heard.
absl::StatusOr<LoadedDataset> LoadExamples(const Dataset& clips, const Analyzer& analyzer,
                                           const LoadOptions& options, ClipReader& reader);

// Sample libraries disagree on whether MIDI 60 is called C3, C4 or C5. `errors` holds each heard
// note less its label.
void WarnOfOctaveShift(std::span<const int> errors);

// Trains a note head on the clips that have a note, or `none`.
absl::StatusOr<v1::PitchModel> TrainNoteHead(const Dataset& clips, const TrainingOptions& options,
                                             ClipReader& reader,
                                             const Surroundings& surroundings = {});

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_EXAMPLE_LOADER_H_
