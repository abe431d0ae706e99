#ifndef TIMBREL_FEATURES_ONSET_NOISE_DISCOUNT_H_
#define TIMBREL_FEATURES_ONSET_NOISE_DISCOUNT_H_

#include <span>
#include <vector>

#include "features/onset/sound_finder.h"

namespace timbrel {

// The noise that the frames before a sound hold.
struct LeadNoise {
  // A spectrum in kSearchLayout. Empty if there are too few frames, or if what they hold is faint
  // or is the sound's own beginning.
  std::vector<float> before;
  bool goes_on = false;  // Whether the noise lasts under the sound.
  float share = 0;       // The noise's power over the sound's mean power.

  // The spectrum of the noise under the sound; empty for none.
  std::span<const float> under() const {
    return goes_on ? std::span(before) : std::span<const float>();
  }
};

LeadNoise MeasureLeadNoise(const Matrix& power, const FoundSound& sound);

// Spectral subtraction (Boll, 1979): takes `noise`, a spectrum in kSearchLayout, out of `samples`.
// With an empty one they stay as they are.
std::vector<float> DiscountNoise(std::span<const float> samples, std::span<const float> noise);

// The mean square of the samples whose spectrum in kSearchLayout sums to `power`.
inline float PowerOfSpectrum(float power) {
  constexpr float kHannEnergy = 0.375F;
  return 2 * power / (kHannEnergy * kSearchLayout.fft_length * kSearchLayout.fft_length);
}

// The samples from which a found sound's pitch is judged: at most `max_samples` of `clip`, with the
// noise taken out if it is loud enough to mislead.
std::vector<float> SamplesForPitch(const FoundSound& sound, std::span<const float> clip,
                                   const LeadNoise& noise, size_t max_samples);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_ONSET_NOISE_DISCOUNT_H_
