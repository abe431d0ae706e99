#ifndef TIMBREL_FEATURES_TIMBRE_NOTE_SOUND_H_
#define TIMBREL_FEATURES_TIMBRE_NOTE_SOUND_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"
#include "features/spectral/stft.h"
#include "features/timbre/harmonic_tracks.h"

namespace timbrel {

inline constexpr FrameLayout kNoteLayout = {.fft_length = 1024, .hop_length = 256};
// The power in one bin of that layout from a sinusoid with an RMS level of 1.
inline constexpr float kFullBinPower = 1024.0F * 1024 / 8;

// The analysis of one note that all feature sets share.
struct NoteSound {
  // A stretch from the onset on, which yields one feature vector.
  struct Window {
    size_t num_samples;
    // One for each of its frames, with a sum of 1. Quiet frames, which are mostly room and noise,
    // count less.
    std::vector<float> weights;

    int num_frames() const { return static_cast<int>(weights.size()); }
  };

  std::span<const float> samples;
  double f0_hz;  // The measured centre of the pitch; a best guess for an unpitched sound.
  Matrix power;  // In `layout`.
  std::vector<float> frame_db;
  HarmonicTracks harmonics;
  std::vector<Window> windows;
  // The harmonics' share of each frame's power, in dB. Empty where the whole band counts.
  std::vector<float> harmonic_share_db;
  // The spectrum of the noise that was taken out, on the scale of `power`; empty for none.
  std::vector<float> noise;
  FrameLayout layout = kNoteLayout;  // At the rate of `samples`.
  std::vector<float> treble;         // From MeasureTreble(); empty for a pitched sound.

  // The frame levels from which the envelope and the weights are taken.
  std::vector<float> OwnLevels() const;
};

// Whose level a note's envelope follows.
enum class EnvelopeSource { kWholeBand, kHarmonics };

// `excerpt` starts at the onset, has a peak RMS level of 1, and must outlive the result. Windows
// that would add little to the one before are left out.
NoteSound AnalyseNote(std::span<const float> excerpt, double rough_f0_hz,
                      std::span<const double> window_ends_s,
                      EnvelopeSource envelope = EnvelopeSource::kWholeBand,
                      int sample_rate_hz = kDefaultSampleRateHz);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_NOTE_SOUND_H_
