#ifndef TIMBREL_MODELS_TRAINING_AUGMENT_DEVICES_H_
#define TIMBREL_MODELS_TRAINING_AUGMENT_DEVICES_H_

#include <complex>
#include <span>

#include "base/random.h"

namespace timbrel {

// What microphones and phones do to a sound. A spectrum has a power of two and one bins.

// Colours the sound by a smooth, random curve of a few decibels.
void Equalise(std::span<std::complex<float>> spectrum, Random& random);

// Cuts the bass as a small microphone does, or keeps only a telephone line's band.
void LimitBand(std::span<std::complex<float>> spectrum, int rate_hz, Random& random);

// Automatic gain control: turns a loud sound down at once, and a quiet one slowly up.
void ControlGain(std::span<float> samples, int rate_hz, Random& random);

// A phone's microphone in its case: a steep cut of the bass, and a few resonances.
void ColourAsPhone(std::span<std::complex<float>> spectrum, int rate_hz, Random& random);

// A cheap microphone rounds off the peaks of a loud sound.
void Overload(std::span<float> samples, Random& random);

// Spectral subtraction, which in time takes a held note for noise too.
void SuppressNoise(std::span<float> samples, int rate_hz, Random& random);

// What AAC and Opus do at a low bit rate: each band is quantised in steps that grow with its
// level, so that weak components vanish, and the top of the spectrum is cut off.
void CodeLossily(std::span<float> samples, int rate_hz, Random& random);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_AUGMENT_DEVICES_H_
