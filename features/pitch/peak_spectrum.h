#ifndef TIMBREL_FEATURES_PITCH_PEAK_SPECTRUM_H_
#define TIMBREL_FEATURES_PITCH_PEAK_SPECTRUM_H_

#include <span>
#include <vector>

#include "audio/audio.h"

namespace timbrel {

// One frame's spectrum as pitch detection needs it: levels above the noise, the peaks and the
// autocorrelation. Independent of the frame's level.
class PeakSpectrum {
 public:
  struct Peak {
    float frequency_hz;
    float strength;  // The root of the magnitude above the noise; near 1 for the highest peak.
  };

  // Takes up to 4,096 samples under a Hann window, zero-padded at least twice.
  explicit PeakSpectrum(std::span<const float> frame, int sample_rate_hz = kDefaultSampleRateHz)
      : PeakSpectrum(frame, sample_rate_hz, /*correlate=*/true) {}
  // The same without the transform that Autocorrelation() needs, which then gives 0.
  static PeakSpectrum WithoutAutocorrelation(std::span<const float> frame,
                                             int sample_rate_hz = kDefaultSampleRateHz) {
    return {frame, sample_rate_hz, /*correlate=*/false};
  }

  // The strongest peaks, by rising frequency.
  const std::vector<Peak>& peaks() const { return peaks_; }

  // The highest level within `tolerance_hz` of `hz`: 1 at the spectrum's top, 0 from 60 dB under
  // it.
  float Height(double hz, double tolerance_hz) const;
  // The frame's autocorrelation at a lag, relative to lag 0 and corrected for the window.
  float Autocorrelation(double lag_s) const;
  // The share of the peaks' strength under `hz`.
  float ShareBelow(double hz) const;
  // How much of the power stands above the noise, 0 to 1.
  float tonality() const { return tonality_; }

 private:
  PeakSpectrum(std::span<const float> frame, int sample_rate_hz, bool correlate);
  void FindPeaks();

  int sample_rate_hz_;
  double bin_hz_ = 0;
  double length_ = 0;
  std::vector<float> power_;  // Relative to the greatest.
  std::vector<float> autocorrelation_;
  std::vector<Peak> peaks_;
  float tonality_ = 0;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_PITCH_PEAK_SPECTRUM_H_
