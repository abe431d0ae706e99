#ifndef TIMBREL_FEATURES_SPECTRAL_PARTIAL_TRACKS_H_
#define TIMBREL_FEATURES_SPECTRAL_PARTIAL_TRACKS_H_

#include <span>
#include <vector>

#include "features/spectral/hierarchical_cqt.h"

// Sinusoidal analysis and synthesis (McAulay and Quatieri, 1986).
namespace timbrel {

struct PartialTrack {
  int first_frame;
  std::vector<SpectralPeak> peaks;  // One for each frame from there on.
};

// Joins each frame's peaks to the nearest living tracks, within a quarter tone. A track without a
// peak dies, and a peak without a track is born. The result is in order of birth.
std::vector<PartialTrack> TrackPartials(std::span<const std::vector<SpectralPeak>> frames);

// The sum of the tracks, with linear amplitude and the smoothest cubic phase between frames.
// A track fades in over the hop before its birth and out over the one after its death.
std::vector<float> Resynthesize(std::span<const PartialTrack> tracks, int hop_length,
                                size_t num_samples, int sample_rate_hz = kDefaultSampleRateHz);

// What the tracks leave unexplained.
struct Residual {
  std::vector<float> samples;
  double level_db;  // Its energy, relative to the clip's.
};

// Both have the same length.
Residual SubtractResynthesis(std::span<const float> clip, std::span<const float> resynthesis);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_PARTIAL_TRACKS_H_
