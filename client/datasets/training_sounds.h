#ifndef TIMBREL_CLIENT_DATASETS_TRAINING_SOUNDS_H_
#define TIMBREL_CLIENT_DATASETS_TRAINING_SOUNDS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"

namespace timbrel {

// The bytes of the audio files under `folder`, such as rooms or noises, for a training. Files whose
// `use` is `test` in the folder's credits.csv are left out. Errors name the file.
absl::StatusOr<std::vector<std::string>> ReadTrainingSounds(const std::string& folder);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_TRAINING_SOUNDS_H_
