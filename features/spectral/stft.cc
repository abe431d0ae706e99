#include "features/spectral/stft.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "features/math/vector_math.h"

namespace timbrel {

std::vector<float> MakeWindow(WindowShape shape, int length) {
  const double offset = shape == WindowShape::kHann ? 0.5 : 0.54;
  const double twice_step = 2 * std::cos(2 * std::numbers::pi / length);
  std::vector<float> window(length);
  // cos((i + 1) w) = 2 cos(w) cos(i w) - cos((i - 1) w)
  double cosine = 1;
  double previous = twice_step / 2;
  for (float& value : window) {
    value = static_cast<float>(offset - (1 - offset) * cosine);
    previous = std::exchange(cosine, twice_step * cosine - previous);
  }
  return window;
}

absl::StatusOr<Stft> Stft::Create(const FrameLayout& layout) {
  if (layout.fft_length < 16 || layout.fft_length > 1 << 16 || layout.fft_length % 2 != 0) {
    return absl::InvalidArgumentError("the FFT length must be an even number from 16 to 65536");
  }
  if (layout.hop_length < 1) return absl::InvalidArgumentError("the hop must be at least 1 sample");
  if (layout.window_length < 0 || layout.window_length > layout.fft_length) {
    return absl::InvalidArgumentError("the window must not be longer than the FFT");
  }
  if (layout.sample_rate_hz < 1)
    return absl::InvalidArgumentError("the sample rate must be positive");
  return Stft(layout);
}

Stft::Stft(const FrameLayout& layout)
    : layout_(layout),
      fft_(layout.fft_length),
      window_(MakeWindow(layout.window,
                         layout.window_length > 0 ? layout.window_length : layout.fft_length)) {}

double Stft::window_energy() const {
  return std::inner_product(window_.begin(), window_.end(), window_.begin(), 0.0);
}

void Stft::Transform(std::span<const float> samples, int64_t centre,
                     RealFft::Buffer& buffer) const {
  CutFrame(samples, centre, buffer.signal());
  fft_.Forward(buffer);
}

void Stft::CutFrame(std::span<const float> samples, int64_t centre, std::span<float> frame) const {
  const int64_t length = std::ssize(window_);
  const int64_t start = centre - (length + 1) / 2;
  const int64_t first = std::clamp<int64_t>(-start, 0, length);
  const int64_t last = std::clamp<int64_t>(std::ssize(samples) - start, first, length);
  std::fill(frame.begin(), frame.begin() + first, 0.0F);
  if (first < last)
    MultiplyElements(&samples[start + first], &window_[first], frame.subspan(first, last - first));
  std::fill(frame.begin() + last, frame.end(), 0.0F);
}

Matrix Stft::Power(std::span<const float> samples) const {
  const int frames = CountFrames(samples.size(), layout_.hop_length);
  std::vector<float> row(layout_.num_bins());
  Matrix power;
  power.Reserve(frames, row.size());
  RealFft::Buffer buffer(fft_);
  for (int n = 0; n < frames; ++n) {
    CutFrame(samples, int64_t{n} * layout_.hop_length, buffer.signal());
    fft_.ForwardPower(buffer, row);
    power.AppendRow(row);
  }
  return power;
}

}  // namespace timbrel
