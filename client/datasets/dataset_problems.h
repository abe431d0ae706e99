#ifndef TIMBREL_CLIENT_DATASETS_DATASET_PROBLEMS_H_
#define TIMBREL_CLIENT_DATASETS_DATASET_PROBLEMS_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "client/datasets/clip_reader.h"

namespace timbrel {

// Lists all that is wrong with some data sets, so that one round of mending is enough: the
// `problems` of their rows, every clip that cannot be used and, with `needs_labels`, the labels
// that are then too few. Returns the error that ends the command.
absl::Status ReportProblems(std::vector<std::string> problems,
                            std::span<const Dataset* const> datasets, bool needs_labels,
                            const ClipReader::Options& reading);

// Those of the labels alone, which need no clip to be read.
std::vector<std::string> ProblemsOfLabelsIn(std::span<const Dataset* const> datasets);

// Says each problem, and returns the error that ends the command.
absl::Status RefuseToTrain(std::span<const std::string> problems);

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_DATASETS_DATASET_PROBLEMS_H_
