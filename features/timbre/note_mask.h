#ifndef TIMBREL_FEATURES_TIMBRE_NOTE_MASK_H_
#define TIMBREL_FEATURES_TIMBRE_NOTE_MASK_H_

#include <array>
#include <span>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "features/spectral/stft.h"

// Takes single notes out of a mix by soft masks. In each frame, every sounding note is modelled by
// a Gaussian at each harmonic, whose heights are fitted to the magnitudes. A note's mask is its
// model over the sum of all, so a note that sounds alone stays as it is.
namespace timbrel {

inline constexpr FrameLayout kMaskLayout = {.fft_length = 2048, .hop_length = 512};
inline constexpr std::array kMixBandEdgesHz = {30.0, 100.0, 250.0, 600.0, 1500.0, 3500.0, 7500.0};

struct SoundingNote {
  double start_s;
  double end_s;
  double frequency_hz;
};

// A row for each frame of kMaskLayout, and a column for each band.
struct MixSpectrum {
  Matrix power;
  Matrix unexplained;  // The power that belongs to no note, such as that of drums.
};

// Calls take(number, samples) for each note once it is over, with at most `longest_s` from its
// start, and stops at its first error. `notes` are in the order of their starts.
absl::StatusOr<MixSpectrum> MaskNotes(
    std::span<const float> clip, std::span<const SoundingNote> notes, double longest_s,
    absl::FunctionRef<absl::Status(size_t, std::span<float>)> take);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_TIMBRE_NOTE_MASK_H_
