#ifndef TIMBREL_AUDIO_SUMS_H_
#define TIMBREL_AUDIO_SUMS_H_

#include <array>
#include <cstddef>
#include <span>

namespace timbrel {

// The sum of term(i) for i under `count`. It keeps many partial sums, so that the compiler can use
// vectors and no addition waits for the one before.
template <typename Term>
float SumOfTerms(size_t count, const Term& term) {
  constexpr size_t kWidth = 16;
  std::array<float, kWidth> sums{};
  const size_t whole = count / kWidth * kWidth;
  for (size_t i = 0; i < whole; i += kWidth) {
#pragma omp simd
    for (size_t lane = 0; lane < kWidth; ++lane) sums[lane] += term(i + lane);
  }
  std::array<float, 4> few;
  for (size_t lane = 0; lane < few.size(); ++lane)
    few[lane] = (sums[lane] + sums[lane + 4]) + (sums[lane + 8] + sums[lane + 12]);
  float sum = (few[0] + few[2]) + (few[1] + few[3]);
  for (size_t i = whole; i < count; ++i) sum += term(i);
  return sum;
}

inline float Energy(std::span<const float> samples) {
  return SumOfTerms(samples.size(), [&](size_t i) { return samples[i] * samples[i]; });
}

}  // namespace timbrel

#endif  // TIMBREL_AUDIO_SUMS_H_
