#ifndef TIMBREL_FEATURES_SPECTRAL_BAND_PLANES_H_
#define TIMBREL_FEATURES_SPECTRAL_BAND_PLANES_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// Least-squares planes through a spectrogram in decibels, one for each frequency band.
// The fit separates: Summarise() reduces each frame once, and Fit() joins any run of frames.
class BandPlanes {
 public:
  // Frames in a row, summed bin by bin: faster than summaries for runs that all start together.
  class Run {
   public:
    explicit Run(size_t num_bins) : sums_(num_bins), moments_(num_bins) {}
    void Add(std::span<const float> decibels);
    int count() const { return count_; }

   private:
    friend class BandPlanes;
    std::vector<float> sums_;
    std::vector<float> moments_;  // Each frame counts by its number.
    int count_ = 0;
  };

  // Band i holds the bins from edges_hz[i] up to edges_hz[i + 1], and at least one.
  BandPlanes(std::span<const double> edges_hz, double bin_hz, double hop_s);

  int num_bands() const { return static_cast<int>(bands_.size()); }

  // Each band's slope over frequency and its mean, in 2 * num_bands() values.
  void Summarise(std::span<const float> decibels, std::span<float> summary) const;

  // For the frames from `first` to `last`, both included: each band's slope over frequency
  // (dB/Hz), slope over time (dB/s) and offset at the centre (dB); then the largest and the
  // second-largest offset, which are the formants of Guven and Ozbayoglu (2012), equation 5.
  std::vector<float> Fit(const Matrix& summaries, int first, int last) const;
  std::vector<float> FitRun(const Run& run) const;

 private:
  struct Band {
    int first_bin;
    int num_bins;
  };

  // `sums` is the sum of `count` summaries, and in `moments` each counts by its distance from the
  // middle one.
  std::vector<float> FitSums(std::span<const float> sums, std::span<const float> moments,
                             int count) const;

  std::vector<Band> bands_;
  float bin_hz_;
  float hop_s_;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_BAND_PLANES_H_
