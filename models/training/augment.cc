#include "models/training/augment.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "audio/audio.h"
#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/math/fft.h"

namespace timbrel {
namespace {

constexpr size_t kVariantLength = 40000;
constexpr size_t kLeadLength = 800;
constexpr int kConvolutionSize = 1 << 16;

size_t SecondsToSamples(double seconds) { return static_cast<size_t>(seconds * kSampleRateHz); }

void EndEarly(std::vector<float>& samples, Random& random) {
  const size_t end = kLeadLength + SecondsToSamples(0.1 * std::exp2(random.Uniform(0, 3.5)));
  const double fall = std::exp(-1 / (kSampleRateHz * random.Uniform(0.003, 0.06)));
  double gain = 1;
  for (size_t i = end; i < samples.size(); ++i) {
    gain = gain < 1e-6 ? 0 : gain * fall;
    samples[i] *= static_cast<float>(gain);
  }
}

// The direct sound and an exponential tail of noise, from a close microphone to a far one.
void WriteRoomResponse(std::span<float> response, Random& random) {
  const double decay_s = 0.15 * std::exp2(random.Uniform(0, 2.8));
  const double tail_power = std::pow(10, random.Uniform(-12, 14) / 10);
  const double fall = std::pow(1e-3, 1 / (decay_s * kSampleRateHz));
  double gain = std::sqrt(tail_power * (1 - fall * fall));
  response[0] = 1;
  for (size_t i = SecondsToSamples(random.Uniform(0.001, 0.012)); i < SecondsToSamples(decay_s);
       ++i) {
    response[i] = static_cast<float>(gain *= fall) * random.Noise();
  }
}

// Gains an octave apart from 31 Hz, joined by straight lines in decibels.
void Equalise(std::span<std::complex<float>> spectrum, Random& random) {
  const double tilt_db = random.Uniform(-1.5, 1.5);
  std::array<double, 9> gains{};
  for (size_t i = 0; i < gains.size(); ++i)
    gains[i] = std::pow(10, (tilt_db * static_cast<double>(i) + 3 * random.Noise()) / 20);
  size_t first = (spectrum.size() - 1) >> (gains.size() - 1);
  for (size_t k = 0; k < first; ++k) spectrum[k] *= static_cast<float>(gains[0]);
  for (size_t octave = 0; octave + 1 < gains.size(); ++octave, first *= 2) {
    const double step = std::pow(gains[octave + 1] / gains[octave], 1 / static_cast<double>(first));
    double gain = gains[octave];
    for (size_t k = first; k < 2 * first; ++k, gain *= step)
      spectrum[k] *= static_cast<float>(gain);
  }
}

void Filter(std::vector<float>& samples, bool in_room, Random& random) {
  static const RealFft kFft(kConvolutionSize);
  RealFft::Buffer sound(kFft);
  std::ranges::copy(samples, sound.signal().begin());
  kFft.Forward(sound);
  Equalise(sound.spectrum(), random);
  if (in_room) {
    RealFft::Buffer room(kFft);
    WriteRoomResponse(room.signal(), random);
    kFft.Forward(room);
    std::ranges::transform(sound.spectrum(), room.spectrum(), sound.spectrum().begin(),
                           std::multiplies());
  }
  kFft.Inverse(sound);
  for (size_t i = 0; i < samples.size(); ++i) samples[i] = sound.signal()[i] / kConvolutionSize;
}

// White, or dark like a room's.
void AddNoise(std::vector<float>& samples, double snr_db, Random& random) {
  const double power = std::inner_product(samples.begin(), samples.end(), samples.begin(), 0.0) /
                       static_cast<double>(samples.size());
  const auto memory = static_cast<float>(random.Chance(0.5) ? 0 : random.Uniform(0.7, 0.99));
  const auto gain =
      static_cast<float>(std::sqrt(power * std::pow(10, -snr_db / 10) * (1 - memory * memory)));
  float noise = 0;
  for (float& sample : samples) {
    noise = memory * noise + gain * random.Noise();
    sample += noise;
  }
}

}  // namespace

absl::StatusOr<Variant> MakeVariant(std::span<const float> clip, double min_snr_db,
                                    Random& random) {
  const std::optional<Excerpt> excerpt = FindExcerpt(clip, kVariantLength);
  if (!excerpt) return Variant{.samples = {clip.begin(), clip.end()}};
  Variant variant{.semitones = random.Below(5) - 2};
  TIMBREL_ASSIGN_OR_RETURN(
      variant.samples,
      Resample(excerpt->samples, kSampleRateHz * std::exp2(variant.semitones / 12.0),
               kSampleRateHz));
  std::vector<float>& samples = variant.samples;
  samples.insert(samples.begin(), kLeadLength, 0.0F);
  samples.resize(std::min(samples.size(), kVariantLength));
  if (random.Chance(0.2)) EndEarly(samples, random);
  Filter(samples, random.Chance(0.75), random);
  if (random.Chance(0.65)) AddNoise(samples, random.Uniform(min_snr_db, min_snr_db + 24), random);
  return variant;
}

}  // namespace timbrel
