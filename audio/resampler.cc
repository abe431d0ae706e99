#include "audio/resampler.h"

#include <soxr.h>

#include <mutex>

#include "absl/strings/str_cat.h"
#include "base/status_macros.h"

namespace timbrel {

void Resampler::Deleter::operator()(soxr* handle) const { soxr_delete(handle); }

absl::StatusOr<Resampler> Resampler::Create(double from_hz, double to_hz, Priority priority) {
  if (from_hz == to_hz) return Resampler(nullptr, 1);
  const soxr_quality_spec_t quality =
      soxr_quality_spec(priority == Priority::kQuality ? SOXR_HQ : SOXR_LQ, 0);
  soxr_runtime_spec_t runtime = soxr_runtime_spec(1);
  runtime.log2_min_dft_size = 12;  // Longer transforms than the default ones cost less a sample.
  if (priority == Priority::kLowDelay) runtime.log2_min_dft_size = runtime.log2_large_dft_size = 8;
  soxr_error_t error = nullptr;
  // Filter design fills global FFT tables, which soxr guards for OpenMP threads only.
  static std::mutex design_mutex;
  const std::lock_guard lock(design_mutex);
  soxr* handle = soxr_create(from_hz, to_hz, 1, &error, nullptr, &quality, &runtime);
  if (handle == nullptr) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot resample from ", from_hz, " Hz: ", error));
  }
  return Resampler(handle, to_hz / from_hz);
}

void Resampler::Push(std::span<const float> input, std::vector<float>& output) {
  if (handle_ == nullptr) {
    output.insert(output.end(), input.begin(), input.end());
  } else if (!input.empty()) {
    Process(input.data(), input.size(), output);
  }
}

void Resampler::Finish(std::vector<float>& output) {
  if (handle_ != nullptr) Process(nullptr, 0, output);
}

void Resampler::Process(const float* input, size_t size, std::vector<float>& output) {
  const size_t room = static_cast<size_t>(static_cast<double>(size) * ratio_) + 1024;
  size_t written = 0;
  do {
    const size_t start = output.size();
    output.resize(start + room);
    // Without a count of consumed samples to report, soxr takes all of the input.
    soxr_process(handle_.get(), input, size, nullptr, output.data() + start, room, &written);
    output.resize(start + written);
    size = 0;
  } while (written == room);
}

absl::StatusOr<std::vector<float>> Resample(std::span<const float> samples, double from_hz,
                                            double to_hz) {
  TIMBREL_ASSIGN_OR_RETURN(Resampler resampler, Resampler::Create(from_hz, to_hz));
  std::vector<float> output;
  resampler.Push(samples, output);
  resampler.Finish(output);
  return output;
}

}  // namespace timbrel
