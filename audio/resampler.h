#ifndef TIMBREL_AUDIO_RESAMPLER_H_
#define TIMBREL_AUDIO_RESAMPLER_H_

#include <memory>
#include <span>
#include <vector>

#include "absl/status/statusor.h"

struct soxr;

namespace timbrel {

// Changes the rate of a mono stream (soxr). Equal rates pass samples through.
class Resampler {
 public:
  enum class Priority { kQuality, kLowDelay };

  static absl::StatusOr<Resampler> Create(double from_hz, double to_hz,
                                          Priority priority = Priority::kQuality);

  // Both append to `output`. Finish() returns what the filter still holds.
  void Push(std::span<const float> input, std::vector<float>& output);
  void Finish(std::vector<float>& output);

 private:
  struct Deleter {
    void operator()(soxr* handle) const;
  };

  Resampler(soxr* handle, double ratio) : handle_(handle), ratio_(ratio) {}
  void Process(const float* input, size_t size, std::vector<float>& output);

  std::unique_ptr<soxr, Deleter> handle_;
  double ratio_;
};

// A whole clip at once.
absl::StatusOr<std::vector<float>> Resample(std::span<const float> samples, double from_hz,
                                            double to_hz);

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_RESAMPLER_H_
