#ifndef TIMBREL_FEATURES_SPECTRAL_STFT_H_
#define TIMBREL_FEATURES_SPECTRAL_STFT_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "audio/audio.h"
#include "features/math/fft.h"
#include "features/math/matrix.h"

namespace timbrel {

enum class WindowShape { kHann, kHamming };

// A periodic window.
std::vector<float> MakeWindow(WindowShape shape, int length);

// Frame n is centred on sample n * hop_length, with zeroes beyond the clip, as in librosa.
inline int CountFrames(size_t num_samples, int hop_length) {
  return 1 + static_cast<int>(num_samples / hop_length);
}

struct FrameLayout {
  int fft_length = 1024;
  int hop_length = 512;
  int window_length = 0;  // 0 for the FFT's length.
  WindowShape window = WindowShape::kHann;
  int sample_rate_hz = kDefaultSampleRateHz;

  // The same lengths in samples, for a clip of another rate.
  constexpr FrameLayout At(int rate_hz) const {
    return {fft_length, hop_length, window_length, window, rate_hz};
  }

  int num_bins() const { return fft_length / 2 + 1; }
  double bin_hz() const { return static_cast<double>(sample_rate_hz) / fft_length; }
  double hop_s() const { return static_cast<double>(hop_length) / sample_rate_hz; }
};

// The short-time Fourier transform. Immutable after Create(), so one instance serves every thread.
class Stft {
 public:
  static absl::StatusOr<Stft> Create(const FrameLayout& layout);

  // |X(k, n)|^2: a row a frame, a column a bin.
  Matrix Power(std::span<const float> samples) const;

  // Transforms the one frame around sample `centre` into `buffer`.
  void Transform(std::span<const float> samples, int64_t centre, RealFft::Buffer& buffer) const;

  const FrameLayout& layout() const { return layout_; }
  const RealFft& fft() const { return fft_; }
  // The sum of the window's squares.
  double window_energy() const;

 private:
  explicit Stft(const FrameLayout& layout);
  void CutFrame(std::span<const float> samples, int64_t centre, std::span<float> frame) const;

  FrameLayout layout_;
  RealFft fft_;
  std::vector<float> window_;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_SPECTRAL_STFT_H_
