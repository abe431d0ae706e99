#include "features/spectral/hierarchical_cqt.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "absl/strings/str_format.h"
#include "base/status_macros.h"
#include "features/spectral/stft.h"

namespace timbrel {
namespace {

// The bins end a little under half the sample rate, where a resampler's filter sets in.
double TopEdgeHz(const HierarchicalCqt::Options& options) {
  return options.sample_rate_hz * 77 / 160.0;
}

// The Hann window's gain for a sinusoid `offset` bins from its centre.
double HannGain(double offset) {
  const double x = std::numbers::pi * offset;
  return std::abs(offset) < 1e-6 ? 1 : std::sin(x) / x / (1 - offset * offset);
}

}  // namespace

HierarchicalCqt::Bin::Bin(double hz, double q, int sample_rate_hz) : frequency_hz(hz) {
  const int half = static_cast<int>(std::lround(q * sample_rate_hz / hz / 2));
  const std::vector<float> window = MakeWindow(WindowShape::kHann, 2 * half);
  const std::complex<double> step = std::polar(1.0, -2 * std::numbers::pi * hz / sample_rate_hz);
  std::complex<double> turn = std::pow(step, -half) * (2.0 / half);
  for (const double weight : window) {
    cosine.push_back(static_cast<float>(weight * turn.real()));
    sine.push_back(static_cast<float>(weight * turn.imag()));
    turn *= step;
  }
}

std::complex<float> HierarchicalCqt::Bin::Evaluate(const float* centre) const {
  const float* first = centre - cosine.size() / 2;
  float real = 0;
  float imaginary = 0;
#pragma omp simd reduction(+ : real, imaginary)
  for (size_t i = 0; i < cosine.size(); ++i) {
    real += cosine[i] * first[i];
    imaginary += sine[i] * first[i];
  }
  return {real, imaginary};
}

absl::StatusOr<HierarchicalCqt> HierarchicalCqt::Create(const Options& options) {
  if (options.num_levels < 1 || options.num_levels > 6 || options.bins_per_octave > 48 ||
      options.bins_per_octave < 1 << options.num_levels ||
      options.bins_per_octave % (1 << (options.num_levels - 1)) != 0) {
    return absl::InvalidArgumentError(
        "each level doubles the bins an octave, from at least 2 to at most 48; try 24 bins and 4 "
        "levels");
  }
  if (!(options.min_frequency_hz >= 20 && 2 * options.min_frequency_hz <= TopEdgeHz(options))) {
    return absl::InvalidArgumentError(
        absl::StrFormat("the lowest frequency must be 20 to %.0f Hz", TopEdgeHz(options) / 2));
  }
  if (options.hop_length < 1 || options.hop_length > options.sample_rate_hz)
    return absl::InvalidArgumentError(
        absl::StrFormat("the hop must be 1 to %d samples", options.sample_rate_hz));
  if (!(options.threshold_db > 0 && options.threshold_db <= 200))
    return absl::InvalidArgumentError("the threshold must be 0 to 200 dB under the peak");
  return HierarchicalCqt(options);
}

HierarchicalCqt::HierarchicalCqt(const Options& options)
    : options_(options), levels_(options.num_levels) {
  const int octaves = static_cast<int>(std::log2(TopEdgeHz(options) / options.min_frequency_hz));
  for (int level = 0; level < options.num_levels; ++level) {
    const int per_octave = options.bins_per_octave >> (options.num_levels - 1 - level);
    const double q = 1 / (std::exp2(1.0 / per_octave) - 1);  // Brown (1991).
    // Half a bin in, so that bins 2k and 2k + 1 split the band of bin k below.
    for (int k = 0; k < octaves * per_octave; ++k)
      levels_[level].emplace_back(options.min_frequency_hz * std::exp2((k + 0.5) / per_octave), q,
                                  options.sample_rate_hz);
  }
}

std::vector<std::complex<float>> HierarchicalCqt::ComputeFrame(const float* centre, float threshold,
                                                               int64_t& operations) const {
  std::vector<std::complex<float>> below;
  for (const std::vector<Bin>& level : levels_) {
    std::vector<std::complex<float>> values(level.size());
    for (size_t k = 0; k < level.size(); ++k) {
      if (!below.empty() && std::abs(below[k / 2]) <= threshold) continue;
      values[k] = level[k].Evaluate(centre);
      operations += std::ssize(level[k].cosine);
    }
    below = std::move(values);
  }
  return below;
}

std::vector<SpectralPeak> HierarchicalCqt::PickPeaks(const float* centre,
                                                     std::span<const std::complex<float>> top,
                                                     float threshold, int64_t& operations) const {
  std::vector<SpectralPeak> peaks;
  for (size_t k = 0; k < top.size(); ++k) {
    const float amplitude = std::abs(top[k]);
    if (amplitude <= threshold || (k > 0 && amplitude <= std::abs(top[k - 1])) ||
        (k + 1 < top.size() && amplitude < std::abs(top[k + 1])))
      continue;
    // The frequency is the phase's advance over one sample (Brown and Puckette, 1993).
    const Bin& bin = levels_.back()[k];
    operations += std::ssize(bin.cosine);
    const double hz = std::arg(bin.Evaluate(centre + 1) * std::conj(top[k])) *
                      static_cast<float>(options_.sample_rate_hz) / (2 * std::numbers::pi);
    const double offset =
        (hz - bin.frequency_hz) * static_cast<double>(bin.cosine.size()) / options_.sample_rate_hz;
    if (std::abs(offset) > 0.95) continue;  // Leakage from a partial elsewhere.
    peaks.push_back({static_cast<float>(hz), static_cast<float>(amplitude / HannGain(offset)),
                     std::arg(top[k])});
  }
  return peaks;
}

absl::StatusOr<HierarchicalCqt::Result> HierarchicalCqt::Compute(std::span<const float> samples,
                                                                 const Interrupt& interrupt) const {
  const size_t margin = levels_.back()[0].cosine.size() / 2 + 2;
  std::vector<float> padded(samples.size() + 2 * margin);
  std::ranges::copy(samples, padded.data() + margin);
  float peak = 0;
  for (const float sample : samples) peak = std::max(peak, std::abs(sample));
  const auto threshold = static_cast<float>(peak * std::pow(10, -options_.threshold_db / 20));

  Result result{.amplitudes = Matrix(CountFrames(samples.size(), options_.hop_length), num_bins())};
  for (const Bin& bin : levels_.back())
    result.fixed_operations += std::ssize(bin.cosine) * result.amplitudes.rows();
  for (int n = 0; n < result.amplitudes.rows(); ++n) {
    if (interrupt && n % 16 == 0) TIMBREL_RETURN_IF_ERROR(interrupt());
    const float* centre = &padded[margin + static_cast<size_t>(n) * options_.hop_length];
    const std::vector<std::complex<float>> top = ComputeFrame(centre, threshold, result.operations);
    for (int k = 0; k < num_bins(); ++k) result.amplitudes(n, k) = std::abs(top[k]);
    result.peaks.push_back(PickPeaks(centre, top, threshold, result.operations));
  }
  return result;
}

}  // namespace timbrel
