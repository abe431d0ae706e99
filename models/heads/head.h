#ifndef TIMBREL_MODELS_HEADS_HEAD_H_
#define TIMBREL_MODELS_HEADS_HEAD_H_

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/heads/kernel_ridge.h"
#include "models/heads/mlp_ensemble.h"
#include "models/heads/projection.h"
#include "models/svm/kernel_machine.h"
#include "models/svm/svm_training.h"
#include "models/svm/voting.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

inline constexpr int kMaxLabels = 500;

// A head is one classifier of a model: a projection, perhaps a scorer of instruments (kernel ridge
// regression or networks), an SVM and a calibration. Immutable, so one instance serves every
// thread.
class Head {
 public:
  struct Verdict {
    Tally tally;
    // How like the training data the clip is: the windows' mean of Decisions::nearest.
    double similarity;
    std::vector<double> evidence;  // Evidence::Values()
    // The windows' mean score for each instrument; empty without a scorer.
    std::vector<float> instrument_scores;
  };

  // The calibration of a head that has seen no held-out answer.
  static std::span<const double> PriorWeights();

  // Checks every size, index and number, because `stored` may come from anyone.
  static absl::StatusOr<Head> Create(const v1::Head& stored, int num_features);

  // The vectors that the SVM sees. With a scorer, `nearest` receives each one's likeness to the
  // training data.
  Matrix Embed(const Matrix& features, std::vector<float>& nearest) const;

  // Each pair of labels' decision value for each row of `features`, which has the width that
  // Create() was given.
  KernelMachine::Decisions Decide(const Matrix& features) const;

  // Joins a clip's windows into one verdict by their vote. An empty `allowed` allows every label.
  Verdict Judge(const Matrix& features, v1::Vote vote, std::span<const int> allowed = {}) const;
  // The same with another prior than the head's own: a factor for each instrument's score, or none.
  Verdict JudgeWithPrior(const Matrix& features, v1::Vote vote, std::span<const int> allowed,
                         std::span<const float> prior) const;

  // The probability that an answer with this evidence is right.
  double Confidence(std::span<const double> evidence) const;

  const std::vector<std::string>& labels() const { return labels_; }
  const v1::Calibration& calibration() const { return calibration_; }
  const v1::Calibration& pooled_calibration() const { return pooled_calibration_; }
  // The names of the scorer's instruments; it has none if the head knows none.
  const v1::Instruments& instruments() const { return instruments_; }
  // A factor for each instrument's score; empty if all are alike.
  std::span<const float> prior() const {
    return {instruments_.prior().data(), static_cast<size_t>(instruments_.prior_size())};
  }

 private:
  Head(const v1::Head& stored, Projection projection, KernelMachine machine);
  // These do what Embed() and Decide() do. With a scorer, `scores` also receives each instrument's
  // score.
  Matrix EmbedAndScore(const Matrix& features, std::span<const float> prior,
                       std::vector<float>& nearest, Matrix& scores) const;
  KernelMachine::Decisions DecideAndScore(const Matrix& features, std::span<const float> prior,
                                          Matrix& scores) const;

  std::vector<std::string> labels_;
  Projection projection_;
  std::optional<KernelRidgeEvaluator> kernel_ridge_;
  std::optional<MlpEnsemble> network_;
  KernelMachine machine_;
  v1::Calibration calibration_;
  v1::Calibration pooled_calibration_;
  v1::Instruments instruments_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_HEAD_H_
