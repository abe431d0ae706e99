#ifndef TIMBREL_FEATURES_TIMBRE_HARMONIC_TRACKS_H_
#define TIMBREL_FEATURES_TIMBRE_HARMONIC_TRACKS_H_

#include <optional>
#include <span>
#include <vector>

#include "features/math/matrix.h"
#include "features/spectral/stft.h"

namespace timbrel {

// The harmonics of a known note, followed through a power spectrogram. A row a frame.
struct HarmonicTracks {
  static constexpr int kNumHarmonics = 16;

  int num_harmonics = 0;     // Those in the band; the columns past them are at the floor.
  std::vector<float> cents;  // The pitch, from the one given.
  Matrix levels;   // Of each harmonic's peak, in dB from a sinusoid with an RMS level of 1.
  Matrix valleys;  // Of the spectrum halfway to the next harmonic, in the same unit.
  Matrix stretch;  // Each harmonic's distance from its multiple of the pitch, in pitches.
};

// Nothing above this is used: resamplers and codecs disagree there.
inline constexpr double kTimbreBandHz = 7200;
inline constexpr float kHarmonicFloorDb = -70;

HarmonicTracks TrackHarmonics(const Matrix& power, const FrameLayout& layout, double f0_hz);

// The centre of the pitch over the loud frames that lie wholly inside `num_samples`, in cents from
// the pitch given. Nothing if there are too few of them.
std::optional<double> PitchCentre(const HarmonicTracks& tracks, const FrameLayout& layout,
                                  size_t num_samples);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_HARMONIC_TRACKS_H_
