#include "models/training/augment/devices.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <vector>

#include "audio/audio.h"
#include "audio/excerpt.h"
#include "features/math/fft.h"

namespace timbrel {
namespace {

constexpr int kDeviceFrame = 512;
constexpr int kDeviceHop = kDeviceFrame / 2;

// Passes each frame through change(spectrum), and joins the frames by overlap-add.
template <typename Change>
void ChangeFrames(std::span<float> samples, const Change& change) {
  static const auto* const kFft = new RealFft(kDeviceFrame);
  std::array<float, kDeviceFrame> window{};
  for (size_t i = 0; i < window.size(); ++i)
    window[i] = std::sin(std::numbers::pi_v<float> * static_cast<float>(i) / kDeviceFrame);
  std::vector<float> padded(kDeviceHop + samples.size() + kDeviceFrame);
  std::ranges::copy(samples, padded.begin() + kDeviceHop);
  std::vector<float> joined(padded.size());
  RealFft::Buffer frame(*kFft);
  for (size_t start = 0; start + kDeviceFrame <= padded.size(); start += kDeviceHop) {
    for (size_t i = 0; i < window.size(); ++i) frame.signal()[i] = window[i] * padded[start + i];
    kFft->Forward(frame);
    change(frame.spectrum());
    kFft->Inverse(frame);
    for (size_t i = 0; i < window.size(); ++i)
      joined[start + i] += window[i] * frame.signal()[i] / kDeviceFrame;
  }
  std::copy_n(joined.begin() + kDeviceHop, samples.size(), samples.begin());
}

}  // namespace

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

void LimitBand(std::span<std::complex<float>> spectrum, int rate_hz, Random& random) {
  const bool line = random.Chance(0.5);
  const double low_hz = line ? random.Uniform(220, 380) : random.Uniform(80, 250);
  const double high_hz = line ? random.Uniform(3200, 4000) : random.Uniform(5000, 9000);
  // Both edges are Butterworth curves, whose order doubles with each squaring.
  const int low_squarings = 2 + random.Below(line ? 3 : 2);
  const int high_squarings = 3 + random.Below(3);
  const auto squared = [](double x, int times) {
    for (int i = 0; i < times; ++i) x *= x;
    return x;
  };
  const double bin_hz = rate_hz / 2.0 / static_cast<double>(spectrum.size() - 1);
  for (size_t k = 0; k < spectrum.size(); ++k) {
    const double hz = bin_hz * (static_cast<double>(k) + 0.5);
    spectrum[k] *=
        static_cast<float>(std::max(1e-6, 1 / std::sqrt(1 + squared(low_hz / hz, low_squarings) +
                                                        squared(hz / high_hz, high_squarings))));
  }
}

void ControlGain(std::span<float> samples, int rate_hz, Random& random) {
  constexpr size_t kBlock = 128;
  const double block_s = static_cast<double>(kBlock) / rate_hz;
  const std::vector<float> powers = BlockPowers(samples, kBlock);
  const double knee = std::ranges::max(powers) * std::pow(10, random.Uniform(-22, -8) / 10) + 1e-20;
  const double strength = random.Uniform(0.3, 0.8);
  const double attack = 1 - std::exp(-block_s / random.Uniform(0.005, 0.05));
  const double release = 1 - std::exp(-block_s / random.Uniform(0.1, 0.8));
  double level = 0;
  double gain = 1;
  for (size_t b = 0; b < powers.size(); ++b) {
    level += (powers[b] > level ? attack : release) * (powers[b] - level);
    const double step = (std::pow(std::max(1.0, level / knee), -strength / 2) - gain) / kBlock;
    for (size_t i = b * kBlock; i < std::min(samples.size(), (b + 1) * kBlock); ++i)
      samples[i] *= static_cast<float>(gain += step);
  }
}

void ColourAsPhone(std::span<std::complex<float>> spectrum, int rate_hz, Random& random) {
  struct Resonance {
    double hz;
    double q;
    double gain;
  };
  std::array<Resonance, 4> resonances{};
  for (Resonance& resonance : resonances)
    resonance = {200 * std::exp2(random.Uniform(0, 5.2)), random.Uniform(1.5, 8),
                 std::pow(10, random.Uniform(-8, 9) / 20)};
  const double corner_hz = 80 * std::exp2(random.Uniform(0, 1.7));
  const int order = 2 + random.Below(5);
  // The curve is smooth enough to hold for a few bins.
  constexpr size_t kBinsTogether = 16;
  const double bin_hz = rate_hz / 2.0 / static_cast<double>(spectrum.size() - 1);
  float gain = 0;
  for (size_t k = 0; k < spectrum.size(); ++k) {
    if (k % kBinsTogether == 0) {
      const double hz = bin_hz * (static_cast<double>(k) + kBinsTogether / 2.0);
      double curve = 1 / std::sqrt(1 + std::pow(corner_hz / hz, 2 * order));
      for (const Resonance& resonance : resonances) {
        const double detuning = resonance.q * (hz / resonance.hz - resonance.hz / hz);
        curve *= 1 + (resonance.gain - 1) / (1 + detuning * detuning);
      }
      gain = static_cast<float>(std::max(1e-6, curve));
    }
    spectrum[k] *= gain;
  }
}

void Overload(std::span<float> samples, Random& random) {
  const float peak = std::abs(std::ranges::max(samples, {}, [](float x) { return std::abs(x); }));
  const auto limit = static_cast<float>(peak * random.Uniform(0.35, 1.2) + 1e-12);
  for (float& sample : samples) sample = limit * std::tanh(sample / limit);
}

void SuppressNoise(std::span<float> samples, int rate_hz, Random& random) {
  constexpr float kSmoothing = 0.3F;
  constexpr float kOverSubtraction = 3;
  constexpr float kLeastPower = 1e-12F;
  const double rise_db_per_s = random.Uniform(2, 15);
  const auto rise = static_cast<float>(std::pow(10, rise_db_per_s / 10 * kDeviceHop / rate_hz));
  const auto least_gain = static_cast<float>(std::pow(10, -random.Uniform(6, 20) / 20));
  std::vector<float> power;
  std::vector<float> noise;
  ChangeFrames(samples, [&](std::span<std::complex<float>> spectrum) {
    if (power.empty()) {
      for (const std::complex<float> bin : spectrum) power.push_back(std::norm(bin) + kLeastPower);
      noise = power;
    }
    for (size_t k = 0; k < spectrum.size(); ++k) {
      power[k] += kSmoothing * (std::norm(spectrum[k]) + kLeastPower - power[k]);
      noise[k] = std::min(rise * noise[k], power[k]);
      spectrum[k] *= std::max(least_gain, 1 - kOverSubtraction * noise[k] / power[k]);
    }
  });
}

void CodeLossily(std::span<float> samples, int rate_hz, Random& random) {
  const auto coarseness = static_cast<float>(0.05 * std::exp2(random.Uniform(0, 4)));
  const auto top = static_cast<size_t>(random.Uniform(7000, 17000) * kDeviceFrame / rate_hz);
  ChangeFrames(samples, [&](std::span<std::complex<float>> spectrum) {
    const size_t end = std::min(top, spectrum.size());
    std::ranges::fill(spectrum.subspan(end), 0.0F);
    // The bands widen with the frequency, as the ear's do.
    for (size_t first = 0, width = 4; first < end; first += width++) {
      const auto band = spectrum.subspan(first, std::min(width, end - first));
      float power = 1e-20F;
      for (const std::complex<float> bin : band) power += std::norm(bin);
      const float step = coarseness * std::sqrt(power / static_cast<float>(width));
      for (std::complex<float>& bin : band)
        bin = {step * std::rint(bin.real() / step), step * std::rint(bin.imag() / step)};
    }
  });
}

}  // namespace timbrel
