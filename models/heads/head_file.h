#ifndef TIMBREL_MODELS_HEADS_HEAD_FILE_H_
#define TIMBREL_MODELS_HEADS_HEAD_FILE_H_

#include <cmath>
#include <span>
#include <string>

#include "absl/status/statusor.h"
#include "models/heads/kernel_ridge.h"
#include "models/heads/mlp_ensemble.h"
#include "models/heads/projection.h"
#include "models/svm/kernel_machine.h"
#include "models/svm/svm_training.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// These convert between a head's parts and their stored form.

// The stored form of a trained head, without its calibration.
v1::Head PackHead(std::span<const std::string> labels, const Projection& projection,
                  const TrainedSvm& svm, float gamma, const KernelRidgeScorer& metric = {});

v1::Projection PackProjection(const Projection& projection);
v1::Network PackNetwork(const MlpEnsemble& network);

// Each checks every size, index and number, because `stored` may come from anyone. The dimensions
// that `stored` states must be positive.
absl::StatusOr<Projection> UnpackProjection(const v1::Projection& stored, int inputs, int outputs);
absl::StatusOr<KernelRidgeEvaluator> UnpackKernelRidge(const v1::KindMap& stored, int outputs);
absl::StatusOr<KernelMachine> UnpackMachine(const v1::SupportVectorMachine& stored,
                                            int num_classes);
absl::StatusOr<MlpEnsemble> UnpackNetwork(const v1::Network& stored, int inputs, int outputs);
absl::Status CheckCalibration(const v1::Calibration& stored);
// Checks the instruments of a head whose other parts have been checked.
absl::Status CheckInstruments(const v1::Head& stored);

// Parses a head that is built into the program, and aborts if it is damaged.
v1::Head ParseBuiltInHead(absl::string_view bytes);

// Whether no value's magnitude is above `largest`, and all are numbers.
template <typename Values>
bool AllWithin(const Values& values, float largest) {
  int wild = 0;
  for (const auto value : values) wild |= static_cast<int>(!(std::abs(value) <= largest));
  return wild == 0;
}

// Returns OK if `valid`, and otherwise DATA_LOSS that names `part`. The name was released.
absl::Status RequireSound(bool valid, absl::string_view part);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_HEAD_FILE_H_
