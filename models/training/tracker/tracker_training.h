#ifndef TIMBREL_MODELS_TRAINING_TRACKER_TRACKER_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_TRACKER_TRACKER_TRAINING_H_

#include "absl/status/statusor.h"
#include "models/training/tracker/takes.h"
#include "models/transcription/boundary_model.h"
#include "timbrel/v1/model_file.pb.h"

// Makes the stored forms of the networks that models/transcription/tracker_models.h builds in.
namespace timbrel {

struct TrackerTraining {
  TakeSources sources;
  int num_takes = 1000;
  uint64_t seed = 0;
  int threads = 1;
};

struct BoundaryHeads {
  v1::Head live;
  v1::Head whole;
};

absl::StatusOr<BoundaryHeads> TrainBoundaryHeads(const TrackerTraining& training);

// It learns from other takes than `pitches` did, so that it meets that network's real mistakes.
absl::StatusOr<v1::Head> TrainKeyHead(const TrackerTraining& training,
                                      const BoundaryModel& pitches);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRACKER_TRACKER_TRAINING_H_
