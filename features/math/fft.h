#ifndef TIMBREL_FEATURES_MATH_FFT_H_
#define TIMBREL_FEATURES_MATH_FFT_H_

#include <complex>
#include <memory>
#include <span>

namespace timbrel {

// The discrete Fourier transform of real signals of one length (FFTW), not normalised.
// Those of one length share their plans, and one instance serves every thread.
class RealFft {
 public:
  // One caller's aligned arrays, zeroed at first.
  class Buffer {
   public:
    explicit Buffer(const RealFft& fft);
    std::span<float> signal() { return {signal_.get(), size_}; }
    std::span<std::complex<float>> spectrum() {
      return {reinterpret_cast<std::complex<float>*>(spectrum_.get()), size_ / 2 + 1};
    }
    // The squared magnitudes of the first bins of the spectrum.
    void Power(std::span<float> power) const;

   private:
    size_t size_;
    std::unique_ptr<float, void (*)(void*)> signal_;
    std::unique_ptr<float, void (*)(void*)> spectrum_;
  };

  explicit RealFft(int size);

  int size() const { return size_; }
  int num_bins() const { return size_ / 2 + 1; }

  // From signal() to spectrum(); the signal stays.
  void Forward(Buffer& buffer) const;
  // From signal() to the squared magnitudes of all bins: faster than Forward() and Buffer::Power().
  // The signal stays, and spectrum() is spoiled.
  void ForwardPower(Buffer& buffer, std::span<float> power) const;
  // From spectrum(), which it spoils, to size() times the signal.
  void Inverse(Buffer& buffer) const;

 private:
  struct Plans;

  int size_;
  std::shared_ptr<const Plans> plans_;
};

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_MATH_FFT_H_
