#include "features/math/fft.h"

#include <fftw3.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <numbers>
#include <vector>

#include "features/math/spectrum_math.h"
#include "features/math/vector_math.h"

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

// The samples in pairs, as complex numbers.
fftwf_complex* PairsOf(RealFft::Buffer& buffer) {
  return reinterpret_cast<fftwf_complex*>(buffer.signal().data());
}

}  // namespace

// An even length takes a complex transform of half of it, which FFTW runs two or three times as
// fast as its real one, and plans a hundred times as fast.
struct RealFft::Plans {
  std::unique_ptr<fftwf_plan_s, void (*)(fftwf_plan)> forward{nullptr, DestroyPlan};
  std::unique_ptr<fftwf_plan_s, void (*)(fftwf_plan)> inverse{nullptr, DestroyPlan};
  // For CombineMirroredBins(): -i exp(-2 pi i k / size), and the conjugates. Empty for an odd
  // length.
  std::vector<std::complex<float>> forward_turns;
  std::vector<std::complex<float>> inverse_turns;
  std::vector<float> power_turns;  // The first, as PowerOfMirroredBins() takes them.
};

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
  static auto* const kInUse = new std::map<int, std::weak_ptr<const Plans>>();
  const std::lock_guard lock(planner_mutex);
  std::erase_if(*kInUse, [](const auto& entry) { return entry.second.expired(); });
  plans_ = (*kInUse)[size].lock();
  if (plans_) return;
  const auto plans = std::make_shared<Plans>();
  (*kInUse)[size] = plans_ = plans;
  Buffer buffer(*this);
  // FFTW_MEASURE would choose by the clock, and results would differ from run to run.
  if (size % 2 != 0) {
    plans->forward.reset(
        fftwf_plan_dft_r2c_1d(size, buffer.signal().data(), SpectrumOf(buffer), FFTW_ESTIMATE));
    plans->inverse.reset(
        fftwf_plan_dft_c2r_1d(size, SpectrumOf(buffer), buffer.signal().data(), FFTW_ESTIMATE));
    return;
  }
  plans->forward.reset(fftwf_plan_dft_1d(size / 2, PairsOf(buffer), SpectrumOf(buffer),
                                         FFTW_FORWARD, FFTW_ESTIMATE));
  plans->inverse.reset(fftwf_plan_dft_1d(size / 2, SpectrumOf(buffer), PairsOf(buffer),
                                         FFTW_BACKWARD, FFTW_ESTIMATE));
  const size_t count = size / 4 + 1;
  plans->power_turns.resize(2 * count);
  const std::complex<double> step = std::polar(1.0, -2 * std::numbers::pi / size);
  std::complex<double> exact(0, -1);
  for (size_t k = 0; k < count; ++k, exact *= step) {
    const std::complex<float> turn(exact);
    plans->forward_turns.push_back(turn);
    plans->inverse_turns.push_back(std::conj(turn));
    plans->power_turns[k] = turn.real();
    plans->power_turns[count + k] = turn.imag();
  }
}

void RealFft::Forward(Buffer& buffer) const {
  if (size_ % 2 != 0) {
    fftwf_execute_dft_r2c(plans_->forward.get(), buffer.signal().data(), SpectrumOf(buffer));
    return;
  }
  fftwf_execute_dft(plans_->forward.get(), PairsOf(buffer), SpectrumOf(buffer));
  const std::span<std::complex<float>> bins = buffer.spectrum();
  bins.back() = bins[0].real() - bins[0].imag();
  bins[0] = bins[0].real() + bins[0].imag();
  CombineMirroredBins(bins, plans_->forward_turns.data(), 0.5F);
}

void RealFft::ForwardPower(Buffer& buffer, std::span<float> power) const {
  if (size_ % 2 != 0) {
    Forward(buffer);
    buffer.Power(power);
    return;
  }
  fftwf_execute_dft(plans_->forward.get(), PairsOf(buffer), SpectrumOf(buffer));
  const std::complex<float> ends = buffer.spectrum()[0];
  power.front() = (ends.real() + ends.imag()) * (ends.real() + ends.imag());
  power.back() = (ends.real() - ends.imag()) * (ends.real() - ends.imag());
  PowerOfMirroredBins(buffer.spectrum().data(), plans_->power_turns, power);
}

void RealFft::Inverse(Buffer& buffer) const {
  if (size_ % 2 != 0) {
    fftwf_execute_dft_c2r(plans_->inverse.get(), SpectrumOf(buffer), buffer.signal().data());
    return;
  }
  const std::span<std::complex<float>> bins = buffer.spectrum();
  bins[0] = {bins[0].real() + bins.back().real(), bins[0].real() - bins.back().real()};
  CombineMirroredBins(bins, plans_->inverse_turns.data(), 1);
  fftwf_execute_dft(plans_->inverse.get(), SpectrumOf(buffer), PairsOf(buffer));
}

}  // namespace timbrel
