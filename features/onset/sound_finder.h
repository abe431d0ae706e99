#ifndef TIMBREL_FEATURES_ONSET_SOUND_FINDER_H_
#define TIMBREL_FEATURES_ONSET_SOUND_FINDER_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"
#include "features/spectral/stft.h"

namespace timbrel {

// The coarse spectrogram through which a whole clip is searched.
inline constexpr FrameLayout kSearchLayout = {.fft_length = 1024, .hop_length = 512};

// The power spectrogram, with a row for each frame of kSearchLayout.
Matrix SearchSpectrogram(std::span<const float> samples);

// A stretch of a clip that stands out from its background.
struct FoundSound {
  int first;  // In frames; the end is past the last.
  int end;
  float prominence;  // The loudness of its lasting partials, summed over its frames.

  bool operator==(const FoundSound&) const = default;
  FoundSound Middle() const { return {(first + end) / 2, (first + end) / 2 + 1}; }
  bool Overlaps(const FoundSound& other) const { return first < other.end && other.first < end; }
};

struct FoundSounds {
  // The sounds that may be the note, the most prominent first. There is at least one.
  std::vector<FoundSound> candidates;
  // The candidate to take if none is pitched.
  size_t loudest = 0;
  // Every sound with lasting partials, even if it does not stand out from the others.
  std::vector<FoundSound> all;
};

// Looks for partials that last, and so ranks a note above a louder click, bump, cough or beep.
// Steady noise and hum count for nothing. The time is linear in the clip's length.
FoundSounds FindSounds(const Matrix& power, int sample_rate_hz);

// The mean of the rows from `first` up to `end`.
std::vector<float> MeanSpectrum(const Matrix& power, int first, int end);
// The mean of the listed rows.
std::vector<float> MeanOfFrames(const Matrix& power, std::span<const int> frames);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_ONSET_SOUND_FINDER_H_
