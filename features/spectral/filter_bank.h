#ifndef TIMBREL_FEATURES_SPECTRAL_FILTER_BANK_H_
#define TIMBREL_FEATURES_SPECTRAL_FILTER_BANK_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"
#include "features/spectral/stft.h"

namespace timbrel {

// Slaney's mel scale: linear below 1 kHz and logarithmic above. `count` frequencies, evenly spaced
// on it.
std::vector<double> SlaneyMelPoints(double low_hz, double high_hz, int count);

// Overlapping triangular filters over the bins of a spectrum.
class FilterBank {
 public:
  enum class Normalisation { kEqualHeight, kEqualArea };

  // Filter i rises from points_hz[i] to points_hz[i + 1] and falls to points_hz[i + 2].
  FilterBank(std::span<const double> points_hz, Normalisation normalisation,
             const FrameLayout& layout);

  // A column a filter.
  Matrix Apply(const Matrix& spectrogram) const;

  int size() const { return static_cast<int>(centres_hz_.size()); }
  const std::vector<double>& centres_hz() const { return centres_hz_; }

 private:
  // Neighbouring filters as one small dense matrix over the bins that any of them covers.
  struct Block {
    int first_bin;
    Matrix weights;
  };

  std::vector<double> centres_hz_;
  std::vector<Block> blocks_;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_FILTER_BANK_H_
