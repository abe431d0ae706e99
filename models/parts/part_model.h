#ifndef TIMBREL_MODELS_PARTS_PART_MODEL_H_
#define TIMBREL_MODELS_PARTS_PART_MODEL_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/heads/head.h"

namespace timbrel {

// What has been learned about instruments in company. scripts/train-parts makes its files.
struct PartModel {
  Head masked;                 // The family and the instrument of masked notes.
  std::vector<float> seating;  // The weights of kSeatingTerms.
  Head part;                   // Whether a part is a player of its own.
  Head mix;                    // Whether there are several players, and whether at once.
};

// The one that is built in. To measure a training that leaves studios out, name the folder of its
// files in the variable TIMBREL_PART_WEIGHTS.
const absl::StatusOr<PartModel>& BuiltInPartModel();

}  // namespace timbrel

#endif  // TIMBREL_MODELS_PARTS_PART_MODEL_H_
