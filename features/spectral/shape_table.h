#ifndef TIMBREL_FEATURES_SPECTRAL_SHAPE_TABLE_H_
#define TIMBREL_FEATURES_SPECTRAL_SHAPE_TABLE_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "features/math/matrix.h"
#include "features/spectral/stft.h"

namespace timbrel {

struct ShapeOptions {
  double rolloff_fraction = 0.85;
  double flux_beta = 1;
  double min_frequency_hz = 62.5;  // Of the log-frequency moments and the band decrease.
  double max_frequency_hz = 4000;  // Of the band decrease.
};

// The names of ComputeShapes()'s columns. Each starts with its feature's name.
const std::vector<std::string>& ShapeColumns();

// Every variant of Lerch's shape features, for each frame of a power spectrogram.
absl::StatusOr<Matrix> ComputeShapes(const Matrix& power, const FrameLayout& layout,
                                     const ShapeOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_SHAPE_TABLE_H_
