#include "models/heads/head.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/status_macros.h"
#include "features/math/vector_math.h"
#include "models/heads/calibration.h"
#include "models/heads/head_file.h"

namespace timbrel {
namespace {

// Bayes' rule: each row is multiplied by the prior, and keeps its sum.
Matrix WithPrior(Matrix scores, std::span<const float> prior) {
  for (int r = 0; r < scores.rows() && !prior.empty(); ++r) {
    const std::span<float> row = scores.row(r);
    const float scale = SumOf(row) / (DotOf(row, prior) + 1e-30F);
    for (size_t i = 0; i < row.size(); ++i) row[i] *= scale * prior[i];
  }
  return scores;
}

}  // namespace

std::span<const double> Head::PriorWeights() {
  static const auto* const kWeights =
      new auto(Evidence{.constant = 0, .margin = 2, .own_score = 1}.Values());
  return *kWeights;
}

absl::StatusOr<Head> Head::Create(const v1::Head& stored, int num_features) {
  const int dimensions = stored.svm().dimensions();
  const int projected = stored.has_kind_map()  ? stored.kind_map().dimensions()
                        : stored.has_network() ? num_features
                                               : dimensions;
  TIMBREL_RETURN_IF_ERROR(
      RequireSound(stored.labels_size() >= 2 && stored.labels_size() <= kMaxLabels, "labels"));
  TIMBREL_RETURN_IF_ERROR(
      RequireSound(projected >= 1 && projected <= num_features && dimensions >= 1, "dimensions"));
  TIMBREL_RETURN_IF_ERROR(CheckCalibration(stored.calibration()));
  TIMBREL_ASSIGN_OR_RETURN(Projection projection,
                           UnpackProjection(stored.projection(), num_features, projected));
  TIMBREL_ASSIGN_OR_RETURN(KernelMachine machine,
                           UnpackMachine(stored.svm(), stored.labels_size()));
  Head head(stored, std::move(projection), std::move(machine));
  if (stored.has_kind_map()) {
    TIMBREL_ASSIGN_OR_RETURN(head.kernel_ridge_, UnpackKernelRidge(stored.kind_map(), dimensions));
  } else if (stored.has_network()) {
    TIMBREL_ASSIGN_OR_RETURN(head.network_,
                             UnpackNetwork(stored.network(), num_features, dimensions));
  }
  TIMBREL_RETURN_IF_ERROR(CheckCalibration(stored.pooled_calibration()));
  TIMBREL_RETURN_IF_ERROR(CheckInstruments(stored));
  return head;
}

Matrix Head::EmbedAndScore(const Matrix& features, std::span<const float> prior,
                           std::vector<float>& nearest, Matrix& scores) const {
  Matrix projected = projection_.Apply(features);
  if (network_)
    return network_->Total(scores = WithPrior(network_->Score(projected, nearest), prior));
  if (kernel_ridge_)
    return kernel_ridge_->Total(scores =
                                    WithPrior(kernel_ridge_->Score(projected, nearest), prior));
  return projected;
}

Matrix Head::Embed(const Matrix& features, std::vector<float>& nearest) const {
  Matrix scores;
  return EmbedAndScore(features, prior(), nearest, scores);
}

KernelMachine::Decisions Head::DecideAndScore(const Matrix& features, std::span<const float> prior,
                                              Matrix& scores) const {
  std::vector<float> nearest;
  KernelMachine::Decisions decisions =
      machine_.Decide(EmbedAndScore(features, prior, nearest, scores));
  if (kernel_ridge_ || network_) decisions.nearest = std::move(nearest);
  return decisions;
}

KernelMachine::Decisions Head::Decide(const Matrix& features) const {
  Matrix scores;
  return DecideAndScore(features, prior(), scores);
}

Head::Head(const v1::Head& stored, Projection projection, KernelMachine machine)
    : labels_(stored.labels().begin(), stored.labels().end()),
      projection_(std::move(projection)),
      machine_(std::move(machine)),
      calibration_(stored.calibration()),
      pooled_calibration_(stored.pooled_calibration()),
      instruments_(stored.instruments()) {}

Head::Verdict Head::Judge(const Matrix& features, v1::Vote vote,
                          std::span<const int> allowed) const {
  return JudgeWithPrior(features, vote, allowed, prior());
}

Head::Verdict Head::JudgeWithPrior(const Matrix& features, v1::Vote vote,
                                   std::span<const int> allowed,
                                   std::span<const float> prior) const {
  std::vector<int> everything(labels_.size());
  std::iota(everything.begin(), everything.end(), 0);
  if (allowed.empty()) allowed = everything;
  Matrix scores;
  const KernelMachine::Decisions decisions = DecideAndScore(features, prior, scores);
  Verdict verdict{
      .tally = CountVotes(decisions.values, static_cast<int>(labels_.size()), allowed,
                          vote != v1::VOTE_PLAIN),
      .similarity =
          std::reduce(decisions.nearest.begin(), decisions.nearest.end(), 0.0) / features.rows(),
      .instrument_scores = MeanRow(scores)};
  const double own = verdict.tally.scores[verdict.tally.winner];
  constexpr double kScoreWithoutRival = -10;
  double rival = kScoreWithoutRival;
  for (const int label : allowed) {
    if (label != verdict.tally.winner) rival = std::max(rival, verdict.tally.scores[label]);
  }
  verdict.evidence = Evidence{.margin = own - rival,
                              .own_score = own,
                              .vote_share = verdict.tally.share,
                              .support = verdict.similarity}
                         .Values();
  return verdict;
}

double Head::Confidence(std::span<const double> evidence) const {
  const auto& weights = calibration_.weights();
  return Probability(weights.empty() ? PriorWeights() : std::span(weights.data(), weights.size()),
                     evidence);
}

}  // namespace timbrel
