#include "models/heads/head_file.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "base/status_macros.h"
#include "models/heads/calibration.h"

namespace timbrel {
namespace {

// The bound on a stored number. No trained model comes near it, and below it no sum of products
// overflows.
constexpr float kLargestStored = 1e7F;

template <typename Values>
bool AllModest(const Values& values) {
  return AllWithin(values, kLargestStored);
}

}  // namespace

v1::Head ParseBuiltInHead(absl::string_view bytes) {
  v1::Head stored;
  if (!stored.ParseFromArray(bytes.data(), static_cast<int>(bytes.size()))) std::abort();
  return stored;
}

absl::Status RequireSound(bool valid, absl::string_view part) {
  return valid ? absl::OkStatus()
               : absl::DataLossError(absl::StrCat("the model is damaged: bad ", part));
}

v1::Projection PackProjection(const Projection& projection) {
  v1::Projection stored;
  stored.mutable_mean()->Assign(projection.mean.begin(), projection.mean.end());
  stored.mutable_scale()->Assign(projection.scale.begin(), projection.scale.end());
  stored.mutable_matrix()->Assign(projection.axes.values().begin(), projection.axes.values().end());
  stored.set_limit(projection.limit);
  return stored;
}

v1::Head PackHead(std::span<const std::string> labels, const Projection& projection,
                  const TrainedSvm& svm, float gamma, const KernelRidgeScorer& metric) {
  const auto fill = [](auto* field, const auto& values) {
    field->Add(values.begin(), values.end());
  };
  v1::Head head;
  fill(head.mutable_labels(), labels);
  *head.mutable_projection() = PackProjection(projection);
  if (!metric.centres.empty()) {
    v1::KindMap& map = *head.mutable_kind_map();
    map.set_dimensions(metric.centres.cols());
    map.set_gamma(metric.gamma);
    map.set_length_offset(metric.length_offset);
    map.set_num_kinds(metric.weights.cols());
    fill(map.mutable_centres(), metric.centres.values());
    fill(map.mutable_weights(), metric.weights.values());
    fill(map.mutable_totals(), metric.totals.values());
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

absl::StatusOr<KernelRidgeEvaluator> UnpackKernelRidge(const v1::KindMap& stored, int outputs) {
  const int64_t centres = stored.centres_size() / stored.dimensions();
  TIMBREL_RETURN_IF_ERROR(RequireSound(
      centres > 0 && stored.centres_size() % stored.dimensions() == 0 && stored.num_kinds() > 0 &&
          stored.weights_size() == centres * stored.num_kinds() &&
          stored.totals_size() == int64_t{stored.num_kinds()} * outputs && stored.gamma() > 0 &&
          stored.gamma() <= 1e4F && AllModest(stored.centres()) && AllModest(stored.weights()) &&
          AllModest(stored.totals()) &&
          (stored.length_offset() == 0 ||
           (stored.length_offset() >= 1e-6F && stored.length_offset() <= 1e4F)),
      "metric"));
  const auto matrix = [](int cols, const auto& values) {
    return Matrix(cols, {values.begin(), values.end()});
  };
  return KernelRidgeEvaluator({matrix(stored.dimensions(), stored.centres()), stored.gamma(),
                               matrix(stored.num_kinds(), stored.weights()),
                               matrix(outputs, stored.totals()), stored.length_offset()});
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

absl::Status CheckCalibration(const v1::Calibration& stored) {
  const auto& weights = stored.weights();
  return RequireSound((weights.empty() || weights.size() == Evidence::kSize) && AllModest(weights),
                      "calibration");
}

absl::Status CheckInstruments(const v1::Head& stored) {
  const v1::Instruments& instruments = stored.instruments();
  const int num_scores = !stored.has_instruments() ? 0
                         : stored.has_kind_map()   ? stored.kind_map().num_kinds()
                         : stored.has_network() ? stored.network().members(0).output().biases_size()
                                                : 0;
  const auto within = [&](const auto& indices, int least, int end) {
    return indices.size() == num_scores &&
           std::ranges::all_of(indices, [&](int index) { return index >= least && index < end; });
  };
  TIMBREL_RETURN_IF_ERROR(CheckCalibration(instruments.calibration()));
  TIMBREL_RETURN_IF_ERROR(CheckCalibration(instruments.pooled_calibration()));
  TIMBREL_RETURN_IF_ERROR(
      RequireSound((instruments.prior().empty() || instruments.prior_size() == num_scores) &&
                       std::ranges::all_of(instruments.prior(),
                                           [](float factor) { return factor > 0 && factor <= 1; }),
                   "prior"));
  return RequireSound(instruments.names_size() <= num_scores &&
                          within(instruments.label_of_score(), 0, stored.labels_size()) &&
                          within(instruments.name_of_score(), -1, instruments.names_size()),
                      "instruments");
}

v1::Network PackNetwork(const MlpEnsemble& network) {
  const auto fill = [](auto* field, std::span<const float> values) {
    field->Add(values.begin(), values.end());
  };
  const auto pack = [&](const MlpEnsemble::Layer& layer, v1::Network::Layer& stored) {
    fill(stored.mutable_weights(), layer.weights.values());
    fill(stored.mutable_biases(), layer.biases);
  };
  v1::Network stored;
  for (const MlpEnsemble::Member& member : network.members) {
    v1::Network::Member& packed = *stored.add_members();
    pack(member.hidden, *packed.mutable_hidden());
    for (const MlpEnsemble::Layer& layer : member.middle) pack(layer, *packed.add_middle());
    pack(member.output, *packed.mutable_output());
  }
  fill(stored.mutable_totals(), network.totals.values());
  fill(stored.mutable_prototypes(), network.prototypes.values());
  stored.set_takes_magnitudes(network.takes_magnitudes);
  return stored;
}

absl::StatusOr<MlpEnsemble> UnpackNetwork(const v1::Network& stored, int inputs, int outputs) {
  TIMBREL_RETURN_IF_ERROR(RequireSound(!stored.members().empty(), "network"));
  const int width = stored.members(0).hidden().biases_size();
  const int instruments = stored.members(0).output().biases_size();
  bool sound =
      std::ranges::all_of(stored.totals(), [](float share) { return share >= 0 && share <= 1; });
  const auto matrix = [&](const auto& values, int rows, int cols) {
    sound =
        sound && rows > 0 && cols > 0 && values.size() == int64_t{rows} * cols && AllModest(values);
    return Matrix(cols, {values.begin(), values.end()});
  };
  const auto layer = [&](const v1::Network::Layer& packed, int rows, int cols) {
    sound = sound && packed.biases_size() == rows && AllModest(packed.biases());
    return MlpEnsemble::Layer{matrix(packed.weights(), rows, cols),
                              {packed.biases().begin(), packed.biases().end()}};
  };
  MlpEnsemble network{.totals = matrix(stored.totals(), instruments, outputs),
                      .prototypes = matrix(stored.prototypes(), instruments, width),
                      .takes_magnitudes = stored.takes_magnitudes()};
  for (const v1::Network::Member& packed : stored.members()) {
    MlpEnsemble::Member& member = network.members.emplace_back();
    member.hidden = layer(packed.hidden(), width, network.takes_magnitudes ? 2 * inputs : inputs);
    int units = width;
    for (const v1::Network::Layer& middle : packed.middle())
      member.middle.push_back(
          layer(middle, middle.biases_size(), std::exchange(units, middle.biases_size())));
    member.output = layer(packed.output(), instruments, units);
  }
  TIMBREL_RETURN_IF_ERROR(RequireSound(sound, "network"));
  return network;
}

}  // namespace timbrel
