#include "features/spectral/cqt.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <complex>
#include <memory>
#include <numbers>
#include <numeric>

#include "absl/strings/str_format.h"
#include "features/math/fft.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "features/spectral/stft.h"

namespace timbrel {
namespace {

using std::numbers::pi;

// The top bin of each octave lies in the transition band of the halving filter, so matching
// librosa takes the response of its resampler (soxr HQ). This Kaiser window is a least-squares
// fit to that response.
constexpr double kCutoff = 0.956872 / 2;
constexpr double kKaiserBeta = 12.451;
constexpr double kKaiserHalfWidth = 190;
constexpr int kHalfTaps = 128;  // The taps beyond are too small to matter.
constexpr int kRoughHalfTaps = 16;

double HalvingTap(int n, bool rough) {
  const double cutoff = rough ? 0.5 : kCutoff;
  const double sinc = n == 0 ? cutoff : std::sin(pi * cutoff * n) / (pi * n);
  const double position = n / (rough ? 2.0 * kRoughHalfTaps : kKaiserHalfWidth);
  const double window = std::cyl_bessel_i(0, kKaiserBeta * std::sqrt(1 - position * position)) /
                        std::cyl_bessel_i(0, kKaiserBeta);
  return std::numbers::sqrt2 * sinc * window;  // Keeps the energy.
}

double QualityFactor(int bins_per_octave) {
  const double ratio = std::exp2(2.0 / bins_per_octave);
  return (ratio + 1) / (ratio - 1);
}

// The positive frequencies of a Hann-windowed complex tone of `length` samples, less the smallest
// values that together hold 1% of the magnitude.
std::vector<std::complex<float>> SparseFilterSpectrum(double cycles_per_sample, double length,
                                                      const RealFft& fft) {
  const int first = static_cast<int>(std::floor(-length / 2));
  const int size = static_cast<int>(std::floor(length / 2)) - first;
  const std::vector<float> window = MakeWindow(WindowShape::kHann, size);
  const double gain =
      std::sqrt(length) / fft.size() / std::reduce(window.begin(), window.end(), 0.0);
  RealFft::Buffer real(fft);
  RealFft::Buffer imaginary(fft);
  for (int i = 0; i < size; ++i) {
    const auto value =
        std::complex<float>(std::polar(gain * window[i], 2 * pi * cycles_per_sample * (first + i)));
    real.signal()[(fft.size() - size) / 2 + i] = value.real();
    imaginary.signal()[(fft.size() - size) / 2 + i] = value.imag();
  }
  fft.Forward(real);
  fft.Forward(imaginary);
  std::vector<std::complex<float>> spectrum(fft.num_bins());
  std::vector<float> magnitudes(fft.num_bins());
  for (int k = 0; k < fft.num_bins(); ++k) {
    spectrum[k] = real.spectrum()[k] + std::complex<float>(0, 1) * imaginary.spectrum()[k];
    magnitudes[k] = std::abs(spectrum[k]);
  }
  std::ranges::sort(magnitudes);
  float allowance = 0.01F * std::reduce(magnitudes.begin(), magnitudes.end());
  const float threshold =
      *std::ranges::find_if(magnitudes, [&](float m) { return (allowance -= m) <= 0; });
  std::ranges::replace_if(
      spectrum, [&](auto value) { return std::abs(value) < threshold; }, 0);
  return spectrum;
}

// The weights w with sum(w[n] x[n]) = Re sum(turn * spectrum[k] X[k]). On frames this short, one
// product with them is faster than an FFT followed by the sparse spectrum, and gives the same.
void WriteKernelColumn(std::span<const std::complex<float>> spectrum, std::complex<float> turn,
                       const RealFft& fft, int column, Matrix& kernel) {
  RealFft::Buffer buffer(fft);
  for (int k = 0; k < fft.num_bins(); ++k) {
    const bool unpaired = k == 0 || k == fft.num_bins() - 1;
    buffer.spectrum()[k] = std::conj(turn * spectrum[k]) * (unpaired ? 1.0F : 0.5F);
  }
  fft.Inverse(buffer);
  for (int n = 0; n < fft.size(); ++n) kernel(n, column) = buffer.signal()[n];
}

}  // namespace

absl::StatusOr<Cqt> Cqt::Create(const Options& options) {
  if (options.bins_per_octave < 2 || options.bins_per_octave > 96) {
    return absl::InvalidArgumentError("the CQT needs 2 to 96 bins an octave");
  }
  if (!(options.min_frequency_hz >= 8))
    return absl::InvalidArgumentError("the CQT's lowest frequency must be at least 8 Hz");
  if (options.num_bins < 1 || options.hop_length < 1) {
    return absl::InvalidArgumentError(
        "the CQT needs at least 1 bin and a hop of at least 1 sample");
  }
  const double top_hz =
      options.min_frequency_hz * std::exp2((options.num_bins - 1.0) / options.bins_per_octave);
  if (top_hz * (1 + 0.75 / QualityFactor(options.bins_per_octave)) > options.sample_rate_hz / 2.0) {
    return absl::InvalidArgumentError(
        absl::StrFormat("the CQT's top bin (%.0f Hz) reaches past %d Hz; ask for fewer bins",
                        top_hz, options.sample_rate_hz / 2));
  }
  return Cqt(options);
}

Cqt::Cqt(const Options& options)
    : options_(options), half_taps_(options.rough ? kRoughHalfTaps : kHalfTaps) {
  const int width = std::min(options.bins_per_octave, options.num_bins);
  const double q = QualityFactor(options.bins_per_octave);
  const auto rate_after = [&](int halvings) {
    return std::ldexp(options.sample_rate_hz, -halvings);
  };
  while (BinFrequencyHz(options.num_bins - 1) < rate_after(skipped_octaves_) / 16)
    ++skipped_octaves_;
  const double rate_hz = rate_after(skipped_octaves_);
  const double longest = q * rate_hz / BinFrequencyHz(options.num_bins - width);
  const RealFft fft(static_cast<int>(std::bit_ceil(static_cast<unsigned>(std::ceil(longest)))));
  kernel_ = Matrix(fft.size(), 2 * width);
  for (int b = 0; b < width; ++b) {
    const double cycles = BinFrequencyHz(options.num_bins - width + b) / rate_hz;
    const auto spectrum = SparseFilterSpectrum(cycles, q / cycles, fft);
    WriteKernelColumn(spectrum, {1, 0}, fft, 2 * b, kernel_);
    WriteKernelColumn(spectrum, {0, -1}, fft, 2 * b + 1, kernel_);
  }
  for (int n = -half_taps_; n <= half_taps_; ++n) {
    (n % 2 == 0 ? even_taps_ : odd_taps_)
        .push_back(static_cast<float>(HalvingTap(n, options.rough)));
  }
}

double Cqt::BinFrequencyHz(int bin) const {
  return options_.min_frequency_hz * std::exp2(static_cast<double>(bin) / options_.bins_per_octave);
}

Matrix Cqt::Power(std::span<const float> samples) const {
  Matrix power(CountFrames(samples.size(), options_.hop_length), options_.num_bins);
  const int width = kernel_.cols() / 2;
  const size_t margin =
      kernel_.rows() / 2 + half_taps_ + 2;  // Zeroes on either side of the signal.
  size_t size = samples.size();
  std::vector<float> signal;
  signal.reserve(size + 2 * margin);
  signal.resize(margin);
  signal.insert(signal.end(), samples.begin(), samples.end());
  signal.resize(size + 2 * margin);
  const auto even = std::make_unique_for_overwrite<float[]>((size + 1) / 2 + half_taps_);
  const auto odd = std::make_unique_for_overwrite<float[]>((size + 1) / 2 + half_taps_);
  std::vector<const float*> frames(power.rows());

  for (int halvings = 0, end = options_.num_bins;; ++halvings) {
    if (halvings >= skipped_octaves_) {
      for (size_t n = 0; n < frames.size(); ++n) {
        const size_t centre = (n * options_.hop_length + (size_t{1} << halvings) / 2) >> halvings;
        frames[n] = &signal[margin + centre - kernel_.rows() / 2];
      }
      const Matrix response = Multiply(frames, kernel_);
      const int count = std::min(width, end);
      end -= count;
      for (int n = 0; n < power.rows(); ++n) {
        SquaredMagnitudes(&response.row(n)[size_t{2} * (width - count)],
                          power.row(n).subspan(end, count));
      }
      if (end == 0) return power;
    }
    size = (size + 1) / 2;
    for (size_t i = 0; i < size + half_taps_; ++i) {
      even[i] = signal[margin - half_taps_ + 2 * i];
      odd[i] = signal[margin - half_taps_ + 2 * i + 1];
    }
    std::fill_n(signal.data() + margin, size + margin, 0.0F);
    const std::span<float> halved = std::span(signal).subspan(margin, size);
    if (options_.rough) {
      // It cuts at exactly half of the band, so its even taps are 0, but for the middle one.
      AddScaled(&even[half_taps_ / 2], even_taps_[half_taps_ / 2], halved);
    } else {
      AddCorrelation(even.get(), even_taps_, halved);
    }
    AddCorrelation(odd.get(), odd_taps_, halved);
  }
}

Matrix Cqt::Magnitude(std::span<const float> samples) const {
  Matrix values = Power(samples);
  SquareRoots(values.values());
  return values;
}

int Cqt::CountBinsThatFit(const Options& options) {
  // The rest of a bin is the margin for the top filter's width.
  constexpr double kRoundUpBins = 0.2;
  const double octaves = std::log2(options.sample_rate_hz / 2.0 / options.min_frequency_hz);
  if (!(octaves > 0 && octaves < 20)) return 0;
  return static_cast<int>(std::clamp(options.bins_per_octave, 0, 100) * octaves + kRoundUpBins);
}

}  // namespace timbrel
