#include "features/spectral/bark_regression.h"

#include <array>
#include <bit>
#include <cmath>

#include "base/status_macros.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

// Equation 4.
constexpr std::array<double, 33> kRefinedBarkEdgesHz = {
    20,  100, 200, 254,  269,  285,  302,  320,  339,  360,  381,  404,  428,  453,  480,  509, 539,
    630, 770, 920, 1080, 1270, 1480, 1720, 2000, 2320, 2700, 3150, 3700, 4400, 5300, 6400, 7700};

// The density of 16-bit rounding noise, so that digital silence looks like a recording of silence.
constexpr float kDensityFloor = 5e-15F;

}  // namespace

absl::StatusOr<BarkRegression> BarkRegression::Create(const Options& options) {
  if (!(options.frequency_resolution_hz >= 0.25 && options.frequency_resolution_hz <= 100)) {
    return absl::InvalidArgumentError("the frequency resolution f_R must be 0.25 to 100 Hz");
  }
  if (!(options.time_resolution_s >= 0.005 && options.time_resolution_s <= 10)) {
    return absl::InvalidArgumentError("the time resolution t_R must be 0.005 to 10 s");
  }
  if (options.time_slots < 1 || options.time_slots > 100) {
    return absl::InvalidArgumentError("the number of time slots n_TS must be 1 to 100");
  }
  if (options.sample_rate_hz < 2 * kRefinedBarkEdgesHz.back())
    return absl::InvalidArgumentError("the Bark bands need a sample rate of at least 15400 Hz");
  const auto length =
      static_cast<unsigned>(std::ceil(options.sample_rate_hz / options.frequency_resolution_hz));
  const FrameLayout layout{.fft_length = static_cast<int>(std::bit_ceil(length)),
                           .hop_length = static_cast<int>(
                               std::ceil(options.sample_rate_hz * options.time_resolution_s - 0.5)),
                           .sample_rate_hz = options.sample_rate_hz};
  TIMBREL_ASSIGN_OR_RETURN(Stft stft, Stft::Create(layout));
  return BarkRegression(std::move(stft), options.time_slots);
}

BarkRegression::BarkRegression(Stft stft, int time_slots)
    : stft_(std::move(stft)),
      planes_(kRefinedBarkEdgesHz, layout().bin_hz(), layout().hop_s()),
      time_slots_(time_slots),
      density_scale_(static_cast<float>(1 / (layout().sample_rate_hz * stft_.window_energy()))) {}

Matrix BarkRegression::Compute(std::span<const float> samples) const {
  Matrix summaries(CountFrames(samples.size(), layout().hop_length), 2 * planes_.num_bands());
  RealFft::Buffer buffer(stft_.fft());
  std::vector<float> levels(layout().num_bins());
  Matrix features;
  for (int n = 0; n < summaries.rows(); ++n) {
    stft_.Transform(samples, int64_t{n} * layout().hop_length, buffer);
    buffer.Power(levels);
    // Equation 2, with the window's normalisation inside the logarithm.
    for (float& level : levels) level *= density_scale_;
    ToDecibels(levels, kDensityFloor);
    planes_.Summarise(levels, summaries.row(n));
    features.AppendRow(planes_.Fit(summaries, std::max(0, n - time_slots_ + 1), n));
  }
  return features;
}

}  // namespace timbrel
