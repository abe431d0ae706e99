#include "features/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <mutex>

#include "features/vector_math.h"

namespace timbrel {
namespace {

// Only the execution of a plan is thread-safe in FFTW.
std::mutex planner_mutex;

void DestroyPlan(fftwf_plan plan) {
  const std::lock_guard lock(planner_mutex);
  fftwf_destroy_plan(plan);
}

fftwf_complex* SpectrumOf(RealFft::Buffer& buffer) {
  return reinterpret_cast<fftwf_complex*>(buffer.spectrum().data());
}

}  // namespace

RealFft::Buffer::Buffer(const RealFft& fft)
    : size_(fft.size()),
      signal_(fftwf_alloc_real(size_), &fftwf_free),
      spectrum_(fftwf_alloc_real(size_ + 2), &fftwf_free) {
  std::fill_n(signal_.get(), size_, 0.0F);
  std::fill_n(spectrum_.get(), size_ + 2, 0.0F);
}

void RealFft::Buffer::Power(std::span<float> power) const {
  SquaredMagnitudes(spectrum_.get(), power);
}

RealFft::RealFft(int size) : size_(size) {
  Buffer buffer(*this);
  const std::lock_guard lock(planner_mutex);
  // FFTW_MEASURE would choose by the clock, and results would differ from run to run.
  forward_.reset(
      fftwf_plan_dft_r2c_1d(size, buffer.signal().data(), SpectrumOf(buffer), FFTW_ESTIMATE),
      DestroyPlan);
  inverse_.reset(
      fftwf_plan_dft_c2r_1d(size, SpectrumOf(buffer), buffer.signal().data(), FFTW_ESTIMATE),
      DestroyPlan);
}

void RealFft::Forward(Buffer& buffer) const {
  fftwf_execute_dft_r2c(forward_.get(), buffer.signal().data(), SpectrumOf(buffer));
}

void RealFft::Inverse(Buffer& buffer) const {
  fftwf_execute_dft_c2r(inverse_.get(), SpectrumOf(buffer), buffer.signal().data());
}

}  // namespace timbrel
