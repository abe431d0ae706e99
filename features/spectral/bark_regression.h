#ifndef TIMBREL_FEATURES_SPECTRAL_BARK_REGRESSION_H_
#define TIMBREL_FEATURES_SPECTRAL_BARK_REGRESSION_H_

#include <span>

#include "absl/status/statusor.h"
#include "features/math/matrix.h"
#include "features/spectral/band_planes.h"
#include "features/spectral/stft.h"

namespace timbrel {

// The 98 features of Guven and Ozbayoglu (2012), equations 1 to 5: three plane coefficients for
// each of 32 Bark bands, refined to semitones from C4 to C5, and two formants.
// Immutable after Create(), so one instance serves every thread.
class BarkRegression {
 public:
  // The defaults are those of the paper's timbre experiment.
  struct Options {
    double frequency_resolution_hz = 1;  // f_R; the window is the next power of two.
    double time_resolution_s = 0.5;      // t_R
    int time_slots = 3;                  // n_TS
    int sample_rate_hz = kDefaultSampleRateHz;
  };

  static constexpr int kNumFeatures = 98;

  static absl::StatusOr<BarkRegression> Create(const Options& options);

  // A row for each centred frame, fitted over it and the n_TS - 1 frames before, where they exist.
  Matrix Compute(std::span<const float> samples) const;

  const FrameLayout& layout() const { return stft_.layout(); }

 private:
  BarkRegression(Stft stft, int time_slots);

  Stft stft_;
  BandPlanes planes_;
  int time_slots_;
  float density_scale_;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_BARK_REGRESSION_H_
