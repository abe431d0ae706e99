#ifndef TIMBREL_MODELS_TRAINING_PARTS_PART_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_PARTS_PART_TRAINING_H_

#include <vector>

#include "absl/status/statusor.h"
#include "models/training/parts/heard_performances.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// The stored form of a PartModel.
struct StoredPartModel {
  v1::Head masked;
  std::vector<float> seating;
  v1::Head part;
  v1::Head mix;
};

// The head for masked notes learns from all performances. All that comes after it learns from the
// mistakes that such a head makes on players whom it has never heard.
absl::StatusOr<StoredPartModel> TrainPartModel(PartTraining training);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_PARTS_PART_TRAINING_H_
