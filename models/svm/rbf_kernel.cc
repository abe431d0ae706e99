#include "models/svm/rbf_kernel.h"

#include <algorithm>
#include <array>
#include <numbers>
#include <numeric>

#include "features/math/alignment.h"

// Highway compiles this file once for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/svm/rbf_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/cache_control.h>
#include <hwy/highway.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace timbrel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Lanes = hn::CappedTag<float, RbfKernel::kPanelSize>;
constexpr Lanes kLanes;
constexpr size_t kPanel = RbfKernel::kPanelSize;

// Smaller values are set to 0, because denormal numbers are slow and add nothing.
constexpr float kLeastExponent = -86;

// 2^x for x up to 0, within two units in the last place. It has fewer steps than Highway's Exp().
HWY_INLINE hn::Vec<Lanes> PowerOfTwo(hn::Vec<Lanes> x) {
  const hn::RebindToSigned<Lanes> integers;
  // Adding this leaves the nearest whole number in the lowest bits.
  const auto rounder = hn::Set(kLanes, 0x1.8p23F);
  const auto rounded = hn::Add(x, rounder);
  const auto part = hn::Sub(x, hn::Sub(rounded, rounder));
  // The polynomial with the least relative error from -1/2 to 1/2 that gives 1 at 0.
  auto power = hn::Set(kLanes, 0.00132647352F);
  for (const float coefficient : {0.00967151753F, 0.0555073377F, 0.24022242F, 0.693146978F, 1.0F})
    power = hn::MulAdd(power, part, hn::Set(kLanes, coefficient));
  const auto bits =
      hn::Add(hn::BitCast(integers, power), hn::ShiftLeft<23>(hn::BitCast(integers, rounded)));
  return hn::IfThenElseZero(hn::Gt(x, hn::Set(kLanes, kLeastExponent)), hn::BitCast(kLanes, bits));
}

// Twelve sums leave AVX2 the registers that feed them.
constexpr size_t kTallest = 6;

// `kQueries` rows against the vectors at one position of two neighbouring panels.
template <size_t kQueries>
HWY_NOINLINE void EvaluateTile(const float* panel, const float* biases, size_t dimensions,
                               const float* queries, const float* query_biases, float* out,
                               size_t out_stride) {
  hn::Vec<Lanes> sums[kQueries][2];
  for (auto& pair : sums) pair[0] = pair[1] = hn::Zero(kLanes);
#pragma GCC unroll 2
  for (size_t d = 0; d < dimensions; ++d) {
    // The processor's own prefetching stops at the end of each page.
    if constexpr (kQueries < kTallest) {
      hwy::Prefetch(panel + 2 * (dimensions + d) * kPanel);
      hwy::Prefetch(panel + (2 * (dimensions + d) + 1) * kPanel);
    }
    const auto left = hn::LoadU(kLanes, panel + d * kPanel);
    const auto right = hn::LoadU(kLanes, panel + (dimensions + d) * kPanel);
    for (size_t q = 0; q < kQueries; ++q) {
      const auto x = hn::Set(kLanes, queries[q * dimensions + d]);
      sums[q][0] = hn::MulAdd(x, left, sums[q][0]);
      sums[q][1] = hn::MulAdd(x, right, sums[q][1]);
    }
  }
  for (size_t q = 0; q < kQueries; ++q) {
    for (size_t side = 0; side < 2; ++side) {
      const auto exponent =
          hn::Add(hn::Add(sums[q][side], hn::LoadU(kLanes, biases + side * kPanel)),
                  hn::Set(kLanes, query_biases[q]));
      hn::StoreU(PowerOfTwo(hn::Min(exponent, hn::Zero(kLanes))), kLanes,
                 out + q * out_stride + side * kPanel);
    }
  }
}

// A pair of panels stays in the first-level cache while all queries pass over it.
void EvaluateKernel(const float* panels, std::span<const float> biases, size_t dimensions,
                    const float* queries, std::span<const float> query_biases, float* out) {
  static constexpr std::array kTiles = {EvaluateTile<1>, EvaluateTile<2>, EvaluateTile<3>,
                                        EvaluateTile<4>, EvaluateTile<5>, EvaluateTile<kTallest>};
  const size_t stride = biases.size();
  for (size_t first = 0; first < stride; first += 2 * kPanel) {
    for (size_t lane = 0; lane < kPanel; lane += hn::Lanes(kLanes)) {
      for (size_t q = 0; q < query_biases.size(); q += kTallest) {
        kTiles[std::min(kTallest, query_biases.size() - q) - 1](
            panels + first * dimensions + lane, &biases[first + lane], dimensions,
            queries + q * dimensions, &query_biases[q], out + q * stride + first + lane, stride);
      }
    }
  }
}

float SparseDotKernel(std::span<const int32_t> indices, const float* weights, const float* values) {
  const hn::RebindToSigned<Lanes> integers;
  const size_t lanes = hn::Lanes(kLanes);
  double total = 0;
  size_t i = 0;
  // The coefficients of one class all have one sign, so a long float sum would lose digits.
  while (i + lanes <= indices.size()) {
    auto sum = hn::Zero(kLanes);
    for (const size_t end = std::min(indices.size(), i + 16 * lanes); i + lanes <= end;
         i += lanes) {
      sum = hn::MulAdd(hn::LoadU(kLanes, weights + i),
                       hn::GatherIndex(kLanes, values, hn::LoadU(integers, &indices[i])), sum);
    }
    total += hn::GetLane(hn::SumOfLanes(kLanes, sum));
  }
  for (; i < indices.size(); ++i) total += weights[i] * values[indices[i]];
  return static_cast<float>(total);
}

template <size_t kRows>
HWY_INLINE void AddDenseTile(std::span<const float> weights, const float* values, size_t stride,
                             double* totals) {
  const size_t lanes = hn::Lanes(kLanes);
  const size_t size = weights.size();
  // The last vector overlaps the one before, so its first lanes are masked out.
  const auto tail = hn::IfThenZeroElse(hn::FirstN(kLanes, lanes - size % lanes),
                                       hn::LoadU(kLanes, &weights[size - lanes]));
  hn::Vec<Lanes> sums[kRows];
  for (size_t r = 0; r < kRows; ++r)
    sums[r] = hn::Mul(tail, hn::LoadU(kLanes, values + r * stride + size - lanes));
  for (size_t i = 0; i + lanes <= size;) {
    for (const size_t end = std::min(size, i + 48 * lanes); i + lanes <= end; i += lanes) {
      const auto weight = hn::LoadU(kLanes, &weights[i]);
      for (size_t r = 0; r < kRows; ++r)
        sums[r] = hn::MulAdd(weight, hn::LoadU(kLanes, values + r * stride + i), sums[r]);
    }
    for (size_t r = 0; r < kRows; ++r) {
      totals[r] += hn::GetLane(hn::SumOfLanes(kLanes, sums[r]));
      sums[r] = hn::Zero(kLanes);
    }
  }
}

void AddDenseDotsKernel(std::span<const float> weights, const float* values, size_t stride,
                        std::span<double> sums) {
  size_t r = 0;
  if (weights.size() >= hn::Lanes(kLanes)) {
    for (; r + 6 <= sums.size(); r += 6)
      AddDenseTile<6>(weights, values + r * stride, stride, &sums[r]);
    for (; r + 3 <= sums.size(); r += 3)
      AddDenseTile<3>(weights, values + r * stride, stride, &sums[r]);
    for (; r < sums.size(); ++r) AddDenseTile<1>(weights, values + r * stride, stride, &sums[r]);
  }
  for (; r < sums.size(); ++r)
    sums[r] += std::inner_product(weights.begin(), weights.end(), values + r * stride, 0.0);
}

}  // namespace timbrel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timbrel {
namespace {

float KernelBias(std::span<const float> vector, float gamma) {
  double sum = 0;
#pragma omp simd reduction(+ : sum)
  for (size_t d = 0; d < vector.size(); ++d) sum += static_cast<double>(vector[d]) * vector[d];
  return static_cast<float>(-gamma * std::numbers::log2e * sum);
}

}  // namespace

HWY_EXPORT(EvaluateKernel);
HWY_EXPORT(SparseDotKernel);
HWY_EXPORT(AddDenseDotsKernel);

RbfKernel::RbfKernel(std::span<const float> vectors, int dimensions, float gamma)
    : size_(static_cast<int>(vectors.size() / dimensions)), dimensions_(dimensions), gamma_(gamma) {
  constexpr size_t kPair = size_t{2} * kPanelSize;
  const size_t width = dimensions;
  const float gain = 2 * gamma * std::numbers::log2e_v<float>;
  biases_.assign((size_ + kPair - 1) / kPair * kPair, -1e30F);
  panels_.resize(biases_.size() * width + kPanelSize);
  offset_ = OffsetToAlign(panels_.data(), kPanelSize);
  for (size_t i = 0; i < static_cast<size_t>(size_); ++i) {
    const std::span<const float> vector = vectors.subspan(i * width, width);
    biases_[i] = KernelBias(vector, gamma);
    float* column = &panels_[offset_ + i / kPanelSize * kPanelSize * width + i % kPanelSize];
    for (size_t d = 0; d < width; ++d) column[d * kPanelSize] = gain * vector[d];
  }
}

void RbfKernel::Evaluate(const Matrix& queries, int first, int count, Matrix& out) const {
  std::vector<float> query_biases(count);
  for (int q = 0; q < count; ++q) query_biases[q] = KernelBias(queries.row(first + q), gamma_);
  HWY_DYNAMIC_DISPATCH(EvaluateKernel)
  (&panels_[offset_], biases_, dimensions_, queries.row(first).data(), query_biases,
   out.values().data());
}

float SparseDot(std::span<const int32_t> indices, const float* weights, const float* values) {
  return HWY_DYNAMIC_DISPATCH(SparseDotKernel)(indices, weights, values);
}

void AddDenseDots(std::span<const float> weights, const float* values, size_t stride,
                  std::span<double> sums) {
  HWY_DYNAMIC_DISPATCH(AddDenseDotsKernel)(weights, values, stride, sums);
}

}  // namespace timbrel
#endif
