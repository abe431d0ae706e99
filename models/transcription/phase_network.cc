#include "models/transcription/phase_network.h"

#include "base/status_macros.h"
#include "features/math/products.h"
#include "models/heads/head_file.h"

namespace timbrel {

absl::StatusOr<PhaseNetwork> PhaseNetwork::Create(const v1::Head& stored, int inputs, int phases) {
  PhaseNetwork network;
  TIMBREL_ASSIGN_OR_RETURN(network.projection_,
                           UnpackProjection(stored.projection(), inputs, inputs));
  TIMBREL_ASSIGN_OR_RETURN(const MlpEnsemble unpacked,
                           UnpackNetwork(stored.network(), inputs, phases));
  TIMBREL_RETURN_IF_ERROR(RequireSound(unpacked.totals.rows() == phases, "phases"));
  const auto add = [&](const MlpEnsemble::Layer& layer) {
    network.layers_.push_back({Transposed(layer.weights), layer.biases});
  };
  add(unpacked.members[0].hidden);
  std::ranges::for_each(unpacked.members[0].middle, add);
  add(unpacked.members[0].output);
  return network;
}

Matrix PhaseNetwork::Chances(Matrix descriptions) const {
  constexpr float kLeastChance = 1e-6F;
  Matrix units = projection_.Apply(std::move(descriptions));
  for (const Layer& layer : layers_) {
    units = WithBiases(Multiply(units, layer.weights), layer.biases);
    if (&layer != &layers_.back()) Rectify(units);
  }
  Softmax(units);
  for (float& chance : units.values()) chance += kLeastChance;
  return units;
}

}  // namespace timbrel
