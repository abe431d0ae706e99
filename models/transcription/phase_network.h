#ifndef TIMBREL_MODELS_TRANSCRIPTION_PHASE_NETWORK_H_
#define TIMBREL_MODELS_TRANSCRIPTION_PHASE_NETWORK_H_

#include <vector>

#include "absl/status/statusor.h"
#include "features/math/matrix.h"
#include "models/heads/projection.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// One of the tracker's networks, which gives the chance of each phase of a note. It is laid out for
// many rows at once.
class PhaseNetwork {
 public:
  // `stored` has a projection and a network, and no SVM.
  static absl::StatusOr<PhaseNetwork> Create(const v1::Head& stored, int inputs, int phases);

  int num_inputs() const { return layers_[0].weights.rows(); }
  // A row for each description. No chance is 0.
  Matrix Chances(Matrix descriptions) const;

 private:
  struct Layer {
    Matrix weights;  // A row for each input.
    std::vector<float> biases;
  };

  PhaseNetwork() = default;

  Projection projection_;
  std::vector<Layer> layers_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRANSCRIPTION_PHASE_NETWORK_H_
