#ifndef TIMBREL_SERVER_TRAINING_JOB_H_
#define TIMBREL_SERVER_TRAINING_JOB_H_

#include <memory>

#include "server/service.h"

namespace timbrel {

// A job that trains in this process and publishes to `store`. It holds `turn` for as long as it
// lives.
absl::StatusOr<std::unique_ptr<TrainingJob>> StartTrainingJob(const v1::TrainingStart& start,
                                                              const Service::Options& options,
                                                              ModelStore& store,
                                                              std::shared_ptr<void> turn);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRAINING_JOB_H_
