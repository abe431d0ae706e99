#include "models/heads/head.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "base/status_macros.h"
#include "models/heads/calibration.h"

namespace timbrel {
namespace {

// No trained model comes near it, and below it no sum of products overflows.
constexpr float kLargestStored = 1e7F;

template <typename Values>
bool AllModest(const Values& values) {
  int wild = 0;
  for (const auto value : values) wild |= static_cast<int>(!(std::abs(value) <= kLargestStored));
  return wild == 0;
}

absl::StatusOr<Projection> UnpackProjection(const v1::Projection& stored, int inputs, int outputs) {
  const bool fits = stored.mean_size() == inputs && stored.scale_size() == inputs &&
                    (stored.matrix().empty() ? outputs == inputs
                                             : stored.matrix_size() == int64_t{inputs} * outputs);
  TIMBREL_RETURN_IF_ERROR(RequireSound(fits && stored.limit() > 0 && stored.limit() <= 100 &&
                                           AllModest(stored.mean()) && AllModest(stored.scale()) &&
                                           AllModest(stored.matrix()),
                                       "projection"));
  return Projection{.mean = {stored.mean().begin(), stored.mean().end()},
                    .scale = {stored.scale().begin(), stored.scale().end()},
                    .limit = stored.limit(),
                    .axes = Matrix(outputs, {stored.matrix().begin(), stored.matrix().end()})};
}

absl::StatusOr<KindMapper> UnpackKindMap(const v1::KindMap& stored, int outputs) {
  const int64_t centres = stored.centres_size() / stored.dimensions();
  TIMBREL_RETURN_IF_ERROR(RequireSound(
      centres > 0 && stored.centres_size() % stored.dimensions() == 0 && stored.num_kinds() > 0 &&
          stored.weights_size() == centres * stored.num_kinds() &&
          stored.totals_size() == int64_t{stored.num_kinds()} * outputs && stored.gamma() > 0 &&
          stored.gamma() <= 1e4F && AllModest(stored.centres()) && AllModest(stored.weights()) &&
          AllModest(stored.totals()) &&
          (stored.length_offset() == 0 ||
           (stored.length_offset() >= 1e-6F && stored.length_offset() <= 1e4F)),
      "kind map"));
  const auto matrix = [](int cols, const auto& values) {
    return Matrix(cols, {values.begin(), values.end()});
  };
  return KindMapper({matrix(stored.dimensions(), stored.centres()), stored.gamma(),
                     matrix(stored.num_kinds(), stored.weights()), matrix(outputs, stored.totals()),
                     stored.length_offset()});
}

absl::StatusOr<KernelMachine> UnpackMachine(const v1::SupportVectorMachine& stored,
                                            int num_classes) {
  const int64_t count =
      std::reduce(stored.class_sizes().begin(), stored.class_sizes().end(), int64_t{0});
  TIMBREL_RETURN_IF_ERROR(RequireSound(
      stored.class_sizes_size() == num_classes &&
          std::ranges::all_of(stored.class_sizes(), [](int size) { return size >= 0; }) &&
          count > 0 && stored.support_vectors_size() == count * stored.dimensions() &&
          AllModest(stored.support_vectors()) && stored.gamma() > 0 && stored.gamma() <= 1e4F &&
          stored.machines_size() == num_classes * (num_classes - 1) / 2,
      "support vectors"));
  std::vector<PairMachine> machines;
  for (const v1::PairMachine& pair : stored.machines()) {
    TIMBREL_RETURN_IF_ERROR(RequireSound(
        pair.indices_size() == pair.coefficients_size() && AllModest(pair.coefficients()) &&
            AllModest(std::array{pair.rho()}) &&
            std::ranges::all_of(pair.indices(),
                                [&](int index) { return index >= 0 && index < count; }),
        "coefficients"));
    machines.push_back({{pair.indices().begin(), pair.indices().end()},
                        {pair.coefficients().begin(), pair.coefficients().end()},
                        pair.rho()});
  }
  const std::span<const float> vectors(stored.support_vectors().data(),
                                       stored.support_vectors_size());
  return KernelMachine(RbfKernel(vectors, stored.dimensions(), stored.gamma()),
                       std::move(machines));
}

}  // namespace

absl::Status RequireSound(bool sound, absl::string_view part) {
  return sound ? absl::OkStatus()
               : absl::DataLossError(absl::StrCat("the model is damaged: bad ", part));
}

v1::Head PackHead(std::span<const std::string> labels, const Projection& projection,
                  const TrainedSvm& svm, float gamma, const KindMap& kind_map) {
  const auto fill = [](auto* field, const auto& values) {
    field->Add(values.begin(), values.end());
  };
  v1::Head head;
  fill(head.mutable_labels(), labels);
  fill(head.mutable_projection()->mutable_mean(), projection.mean);
  fill(head.mutable_projection()->mutable_scale(), projection.scale);
  fill(head.mutable_projection()->mutable_matrix(), projection.axes.values());
  head.mutable_projection()->set_limit(projection.limit);
  if (!kind_map.centres.empty()) {
    v1::KindMap& map = *head.mutable_kind_map();
    map.set_dimensions(kind_map.centres.cols());
    map.set_gamma(kind_map.gamma);
    map.set_length_offset(kind_map.length_offset);
    map.set_num_kinds(kind_map.weights.cols());
    fill(map.mutable_centres(), kind_map.centres.values());
    fill(map.mutable_weights(), kind_map.weights.values());
    fill(map.mutable_totals(), kind_map.totals.values());
  }
  v1::SupportVectorMachine& stored = *head.mutable_svm();
  stored.set_gamma(gamma);
  stored.set_dimensions(svm.support_vectors.cols());
  fill(stored.mutable_support_vectors(), svm.support_vectors.values());
  fill(stored.mutable_class_sizes(), svm.class_sizes);
  for (const PairMachine& machine : svm.machines) {
    v1::PairMachine& pair = *stored.add_machines();
    fill(pair.mutable_indices(), machine.indices);
    fill(pair.mutable_coefficients(), machine.coefficients);
    pair.set_rho(machine.rho);
  }
  return head;
}

std::span<const double> Head::PriorWeights() {
  static constexpr std::array<double, 5> kWeights = {0, 2, 1, 0, 0};
  return kWeights;
}

absl::StatusOr<Head> Head::Create(const v1::Head& stored, int num_features) {
  const int dimensions = stored.svm().dimensions();
  const int projected = stored.has_kind_map() ? stored.kind_map().dimensions() : dimensions;
  TIMBREL_RETURN_IF_ERROR(
      RequireSound(stored.labels_size() >= 2 && stored.labels_size() <= kMaxLabels, "labels"));
  TIMBREL_RETURN_IF_ERROR(
      RequireSound(projected >= 1 && projected <= num_features && dimensions >= 1, "dimensions"));
  const auto& weights = stored.calibration().weights();
  TIMBREL_RETURN_IF_ERROR(RequireSound(
      (weights.empty() || weights.size() == std::ssize(PriorWeights())) && AllModest(weights),
      "calibration"));
  TIMBREL_ASSIGN_OR_RETURN(Projection projection,
                           UnpackProjection(stored.projection(), num_features, projected));
  TIMBREL_ASSIGN_OR_RETURN(KernelMachine machine,
                           UnpackMachine(stored.svm(), stored.labels_size()));
  Head head(stored, std::move(projection), std::move(machine));
  if (stored.has_kind_map()) {
    TIMBREL_ASSIGN_OR_RETURN(head.kind_mapper_, UnpackKindMap(stored.kind_map(), dimensions));
  }
  return head;
}

Matrix Head::Embed(const Matrix& features, std::vector<float>& nearest) const {
  if (!kind_mapper_) return projection_.Apply(features);
  return kind_mapper_->Apply(projection_.Apply(features), nearest);
}

KernelMachine::Decisions Head::Decide(const Matrix& features) const {
  std::vector<float> nearest;
  KernelMachine::Decisions decisions = machine_.Decide(Embed(features, nearest));
  if (kind_mapper_) decisions.nearest = std::move(nearest);
  return decisions;
}

Head::Head(const v1::Head& stored, Projection projection, KernelMachine machine)
    : labels_(stored.labels().begin(), stored.labels().end()),
      projection_(std::move(projection)),
      machine_(std::move(machine)),
      calibration_(stored.calibration()) {}

Head::Verdict Head::Judge(const Matrix& features, v1::Vote vote,
                          std::span<const int> allowed) const {
  std::vector<int> everything(labels_.size());
  std::iota(everything.begin(), everything.end(), 0);
  if (allowed.empty()) allowed = everything;
  const KernelMachine::Decisions decisions = Decide(features);
  Verdict verdict{
      .tally = CountVotes(decisions.values, static_cast<int>(labels_.size()), allowed,
                          vote != v1::VOTE_PLAIN),
      .similarity =
          std::reduce(decisions.nearest.begin(), decisions.nearest.end(), 0.0) / features.rows()};
  const double own = verdict.tally.scores[verdict.tally.winner];
  double rival = -10;
  for (const int label : allowed) {
    if (label != verdict.tally.winner) rival = std::max(rival, verdict.tally.scores[label]);
  }
  verdict.evidence = {1, own - rival, own, verdict.tally.share, verdict.similarity};
  return verdict;
}

double Head::Confidence(std::span<const double> evidence) const {
  const auto& weights = calibration_.weights();
  return Probability(weights.empty() ? PriorWeights() : std::span(weights.data(), weights.size()),
                     evidence);
}

}  // namespace timbrel
