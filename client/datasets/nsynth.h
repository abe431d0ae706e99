#ifndef TIMBREL_CLIENT_DATASETS_NSYNTH_H_
#define TIMBREL_CLIENT_DATASETS_NSYNTH_H_

#include <filesystem>

#include "absl/status/statusor.h"
#include "client/datasets/dataset.h"

namespace timbrel {

// Reads NSynth's `examples.json`, whose clips lie in `audio/` beside it. The labels are its own
// families, unless the options name another field, and each instrument is a group.
absl::StatusOr<Dataset> ReadNsynth(const std::filesystem::path& examples_json,
                                   const DatasetOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_NSYNTH_H_
