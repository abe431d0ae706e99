#ifndef TIMBREL_FEATURES_SPECTRAL_MFCC_H_
#define TIMBREL_FEATURES_SPECTRAL_MFCC_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "features/math/matrix.h"
#include "features/spectral/filter_bank.h"
#include "features/spectral/stft.h"

namespace timbrel {

// Boatin's frames: a Hamming window of 23.2 ms, every 4 ms.
inline constexpr FrameLayout kBoatinLayout = {512, 64, 371, WindowShape::kHamming};

// Mel-frequency cepstral coefficients (Davis and Mermelstein, 1980): the cosine transform of the
// logarithms of a filter bank's outputs. docs/features.md defines the styles.
// Immutable after Create(), so one instance serves every thread.
class Mfcc {
 public:
  enum class Style { kLibrosa, kDavisMermelstein, kHtk, kSlaneyToolbox, kBoatin };

  struct Options {
    Style style = Style::kLibrosa;
    int num_coefficients = 20;  // With c0.
    // For kLibrosa alone; the other styles fix their filters.
    int num_bands = 128;
    double max_frequency_hz = kDefaultSampleRateHz / 2.0;
    float range_db = 80;  // Bands are raised to this far under the clip's loudest.
  };

  static absl::StatusOr<Mfcc> Create(const Options& options, const FrameLayout& layout);

  // One row of coefficients for each frame of `power`.
  Matrix Compute(const Matrix& power) const;

  // The logarithmic band levels that `coefficients` stand for, smoothed by the ones left out.
  std::vector<float> Envelope(std::span<const float> coefficients) const;
  const std::vector<double>& band_centres_hz() const { return filters_.centres_hz(); }

 private:
  Mfcc(const Options& options, FilterBank filters);

  Options options_;
  FilterBank filters_;
  Matrix cosines_;  // A row a band, a column a coefficient.
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_MFCC_H_
