#ifndef TIMBREL_FEATURES_SPECTRAL_SPECTRAL_SHAPE_H_
#define TIMBREL_FEATURES_SPECTRAL_SPECTRAL_SHAPE_H_

#include <span>

// Lerch's instantaneous features of one spectrum's shape. Each takes the bins 0 to K/2 - 1, as
// magnitudes or, for the power variants, as powers. Positions are in bins. Silence gives 0.
namespace timbrel {

// The first bin at which the running sum reaches `fraction` of the whole.
float SpectralRolloff(std::span<const float> spectrum, float fraction);

float SpectralCentroid(std::span<const float> spectrum);

// The standard deviation around `centroid`.
float SpectralSpread(std::span<const float> spectrum, float centroid);

// The same two on an axis of octaves from 1 kHz, for the bins from `min_hz` up.
struct LogMoments {
  float centroid;
  float spread;
};
LogMoments LogFrequencyMoments(std::span<const float> power, double bin_hz, double min_hz);

float SpectralDecrease(std::span<const float> magnitude);

// Over the bins `first` (at least 1) to `last`, both included.
float SpectralDecrease(std::span<const float> magnitude, int first, int last);

// The beta-norm of the change from the previous frame, over the number of bins.
float SpectralFlux(std::span<const float> magnitude, std::span<const float> previous,
                   float beta = 2);

// The standard deviation of that change.
float SpectralFluxDeviation(std::span<const float> magnitude, std::span<const float> previous);

// The mean of log2(magnitude / previous).
float SpectralLogFlux(std::span<const float> magnitude, std::span<const float> previous);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_SPECTRAL_SHAPE_H_
