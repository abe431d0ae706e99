#ifndef TIMBREL_MODELS_STUDIES_TIMBRE_SPACE_H_
#define TIMBREL_MODELS_STUDIES_TIMBRE_SPACE_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "features/math/matrix.h"

// A timbre space from the principal components of MFCC (Boatin, De Poli and Prandoni).
namespace timbrel {

struct SteadyTimbre {
  std::vector<float> coefficients;  // The centroid of c1, c2, ... over the steady part.
  double brightness;                // log2 of the spectral centroid there, in Hz.
};

// Fails for silence. The paper keeps 7 coefficients; there are 26.
absl::StatusOr<SteadyTimbre> MeasureSteadyTimbre(std::span<const float> clip, int num_coefficients);

struct TimbreSpace {
  struct Axis {
    double variance_share;
    double brightness_correlation;  // Axes point so that it is not negative.
    std::vector<float>
        envelope_db;  // What one standard deviation along the axis adds to each band.
  };

  std::vector<Axis> axes;
  Matrix coordinates;  // A row a sound, a column an axis.
  std::vector<double> bands_hz;
  std::vector<float> mean_envelope_db;
};

absl::StatusOr<TimbreSpace> BuildTimbreSpace(std::span<const SteadyTimbre> sounds);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_STUDIES_TIMBRE_SPACE_H_
