#ifndef TIMBREL_MODELS_HEADS_HEAD_H_
#define TIMBREL_MODELS_HEADS_HEAD_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/heads/kind_map.h"
#include "models/heads/projection.h"
#include "models/svm/kernel_machine.h"
#include "models/svm/svm_training.h"
#include "models/svm/voting.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

inline constexpr int kMaxLabels = 500;

// The stored form of a trained head, without its calibration.
v1::Head PackHead(std::span<const std::string> labels, const Projection& projection,
                  const TrainedSvm& svm, float gamma, const KindMap& kind_map = {});

// One stored classifier, ready to run. Immutable, so one instance serves every thread.
class Head {
 public:
  struct Verdict {
    Tally tally;
    double similarity;             // The mean of the windows' Decisions::nearest.
    std::vector<double> evidence;  // What the calibration maps to a confidence.
  };

  // The calibration of a head that has seen no held-out answer.
  static std::span<const double> PriorWeights();

  // Checks every size, index and number, because `stored` may come from anyone.
  static absl::StatusOr<Head> Create(const v1::Head& stored, int num_features);

  // The vectors that the SVM sees. With a kind map, `nearest` receives their likeness to its
  // centres.
  Matrix Embed(const Matrix& features, std::vector<float>& nearest) const;
  KernelMachine::Decisions Decide(const Matrix& features) const;

  // Joins a clip's windows. An empty `allowed` allows every label.
  Verdict Judge(const Matrix& features, v1::Vote vote, std::span<const int> allowed = {}) const;

  double Confidence(std::span<const double> evidence) const;

  const std::vector<std::string>& labels() const { return labels_; }
  const v1::Calibration& calibration() const { return calibration_; }

 private:
  Head(const v1::Head& stored, Projection projection, KernelMachine machine);

  std::vector<std::string> labels_;
  Projection projection_;
  std::optional<KindMapper> kind_mapper_;
  KernelMachine machine_;
  v1::Calibration calibration_;
};

// DATA_LOSS that names `part` unless `sound`.
absl::Status RequireSound(bool sound, absl::string_view part);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_HEAD_H_
