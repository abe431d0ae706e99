#ifndef TIMBREL_CLIENT_DATASETS_STOCK_H_
#define TIMBREL_CLIENT_DATASETS_STOCK_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/training/tracker/phrase_synthesis.h"

// Reads the sounds from which the tracker's training makes its music. Each function takes the clips
// of `folds` and those that belong to no fold, or all clips if `folds` is empty.
namespace timbrel {

// A player of single notes for each instrument of each group.
absl::StatusOr<std::vector<Player>> ReadStock(const std::string& path,
                                              std::span<const std::string> folds);

// The same with whole clips as their phrases.
absl::StatusOr<std::vector<Player>> ReadPhrases(const std::string& path,
                                                std::span<const std::string> folds);

// The clips of one content, or a draw of `most` of them.
absl::StatusOr<std::vector<std::vector<float>>> ReadSounds(const std::string& path,
                                                           std::span<const std::string> folds,
                                                           absl::string_view content,
                                                           size_t most = SIZE_MAX);

// From two folders, of impulse responses and of noises.
absl::StatusOr<Surroundings> ReadSurroundings(const std::string& rooms, const std::string& noises);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_STOCK_H_
