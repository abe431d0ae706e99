#include "models/training/augment/augment.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "audio/audio.h"
#include "audio/excerpt.h"
#include "audio/resampler.h"
#include "base/status_macros.h"
#include "features/math/fft.h"
#include "features/spectral/per_rate.h"
#include "models/training/augment/devices.h"
#include "models/training/augment/noises.h"
#include "models/training/augment/rooms.h"

namespace timbrel {
namespace {

constexpr double kVariantS = 2.5;
constexpr double kLeadS = 0.05;
constexpr double kLeastRoomResponseS = 1.5;
constexpr int kMostSemitones = 3;
constexpr double kSnrRangeDb = 26;

size_t SecondsToSamples(double seconds, int rate_hz) {
  return static_cast<size_t>(seconds * rate_hz);
}

void EndEarly(std::vector<float>& samples, int rate_hz, Random& random) {
  const size_t end = SecondsToSamples(kLeadS, rate_hz) +
                     SecondsToSamples(0.1 * std::exp2(random.Uniform(0, 3.5)), rate_hz);
  const double fall = std::exp(-1 / (rate_hz * random.Uniform(0.003, 0.06)));
  double gain = 1;
  for (size_t i = end; i < samples.size(); ++i) {
    gain = gain < 1e-6 ? 0 : gain * fall;
    samples[i] *= static_cast<float>(gain);
  }
}

const RealFft& ConvolutionFft(int rate_hz) {
  return OncePerRate(rate_hz, [&] {
    const size_t length = SecondsToSamples(kVariantS + kLeastRoomResponseS, rate_hz);
    return RealFft(static_cast<int>(std::bit_ceil(length)));
  });
}

// Passes the samples, which must fit ConvolutionFft(), through change(spectrum).
template <typename Change>
void Filter(std::vector<float>& samples, int rate_hz, const Change& change) {
  const RealFft& fft = ConvolutionFft(rate_hz);
  RealFft::Buffer sound(fft);
  std::ranges::copy(samples, sound.signal().begin());
  fft.Forward(sound);
  change(sound.spectrum());
  fft.Inverse(sound);
  for (size_t i = 0; i < samples.size(); ++i)
    samples[i] = sound.signal()[i] / static_cast<float>(fft.size());
}

void Reverberate(std::span<std::complex<float>> spectrum, const Surroundings& surroundings,
                 Setting setting, Random& random) {
  const int rate_hz = surroundings.sample_rate_hz;
  const RealFft& fft = ConvolutionFft(rate_hz);
  RealFft::Buffer room(fft);
  DrawRoom(surroundings, setting, random,
           room.signal().first(fft.size() - SecondsToSamples(kVariantS, rate_hz)));
  fft.Forward(room);
  std::ranges::transform(spectrum, room.spectrum(), spectrum.begin(), std::multiplies());
}

float LoudestQuarterSecond(std::span<const float> samples, int rate_hz) {
  constexpr size_t kBlocks = 10;
  const std::vector<float> powers = BlockPowers(samples, rate_hz / 4 / kBlocks);
  float top = 0;
  for (size_t b = 0; b < powers.size(); ++b)
    top = std::max(top,
                   std::reduce(&powers[b], powers.data() + std::min(powers.size(), b + kBlocks)));
  return top / kBlocks;
}

// Puts the note after a lead-in and among other sounds.
void Surround(std::vector<float>& samples, double min_snr_db, const Surroundings& surroundings,
              Random& random) {
  const int rate_hz = surroundings.sample_rate_hz;
  const double power = LoudestQuarterSecond(samples, rate_hz);
  // Many takes are trimmed, and the noise then cannot be heard apart from the note.
  if (random.Chance(0.55))
    samples.insert(samples.begin(), SecondsToSamples(random.Uniform(0.25, 1.5), rate_hz), 0.0F);
  const auto add = [&](const std::vector<float>& sound, double least_under_db, double range_db,
                       size_t at = 0) {
    const auto gain = static_cast<float>(std::sqrt(
        power * std::pow(10, -random.Uniform(least_under_db, least_under_db + range_db) / 10)));
    for (size_t i = 0; i < sound.size() && at + i < samples.size(); ++i)
      samples[at + i] += gain * sound[i];
  };
  if (random.Chance(0.92))
    add(DrawAmbience(surroundings, samples.size(), random), min_snr_db, kSnrRangeDb);
  if (random.Chance(0.15))
    add(DrawRumble(samples.size(), rate_hz, random), min_snr_db - 8, kSnrRangeDb);
  if (random.Chance(0.12))
    add(DrawHum(samples.size(), rate_hz, random), min_snr_db + 4, kSnrRangeDb);
  if (random.Chance(0.1)) {
    const size_t at = random.Below(samples.size());
    add(DrawKnock(rate_hz, random), min_snr_db - 6, kSnrRangeDb, at);
  }
}

void Record(std::vector<float>& samples, Setting setting, int rate_hz, Random& random) {
  if (setting == Setting::kRoom) {
    if (random.Chance(0.2))
      Filter(samples, rate_hz, [&](auto spectrum) { LimitBand(spectrum, rate_hz, random); });
    if (random.Chance(0.1)) ControlGain(samples, rate_hz, random);
    return;
  }
  Filter(samples, rate_hz, [&](auto spectrum) { ColourAsPhone(spectrum, rate_hz, random); });
  if (random.Chance(0.12)) Overload(samples, random);
  if (random.Chance(0.15)) SuppressNoise(samples, rate_hz, random);
  if (random.Chance(0.35)) ControlGain(samples, rate_hz, random);
  if (random.Chance(0.5)) CodeLossily(samples, rate_hz, random);
}

}  // namespace

absl::StatusOr<Variant> MakeVariant(std::span<const float> clip, double min_snr_db, Random& random,
                                    Setting setting, const Surroundings& surroundings,
                                    Length length) {
  const int rate_hz = surroundings.sample_rate_hz;
  const size_t most_samples = SecondsToSamples(kVariantS, rate_hz);
  const std::optional<Excerpt> excerpt = FindExcerpt(clip, most_samples);
  if (!excerpt) return Variant{.samples = {clip.begin(), clip.end()}};
  Variant variant{.semitones = random.Below(2 * kMostSemitones + 1) - kMostSemitones};
  TIMBREL_ASSIGN_OR_RETURN(variant.samples,
                           Resample(length == Length::kOneSound ? excerpt->samples : clip,
                                    rate_hz * std::exp2(variant.semitones / 12.0), rate_hz));
  std::vector<float>& samples = variant.samples;
  samples.insert(samples.begin(), SecondsToSamples(kLeadS, rate_hz), 0.0F);
  const bool in_room = random.Chance(setting == Setting::kStudio ? 0.4 : 0.85);
  // A room rings on after a short sound.
  samples.resize(std::min(samples.size() + (in_room ? rate_hz / 2 : 0), most_samples));
  if (length == Length::kOneSound && random.Chance(0.2)) EndEarly(samples, rate_hz, random);
  Filter(samples, rate_hz, [&](auto spectrum) {
    Equalise(spectrum, random);
    if (setting == Setting::kStudio && random.Chance(0.35)) LimitBand(spectrum, rate_hz, random);
    if (in_room) Reverberate(spectrum, surroundings, setting, random);
  });
  if (setting == Setting::kStudio) return variant;
  // Most phones lie near the instrument, in a quiet home.
  constexpr double kQuieterAtHomeDb = 18;
  const bool at_home = setting == Setting::kPhone && random.Chance(0.65);
  Surround(samples, min_snr_db + (at_home ? kQuieterAtHomeDb : 0), surroundings, random);
  Record(samples, setting, rate_hz, random);
  return variant;
}

}  // namespace timbrel
