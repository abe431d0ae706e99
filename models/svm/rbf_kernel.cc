#include "models/svm/rbf_kernel.h"

#include <algorithm>
#include <numbers>
#include <numeric>

// Highway compiles this file once for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "models/svm/rbf_kernel.cc"
#include <hwy/foreach_target.h>
#include <hwy/cache_control.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace timbrel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Lanes = hn::CappedTag<float, RbfKernel::kPanelSize>;
constexpr Lanes kLanes;
constexpr size_t kPanel = RbfKernel::kPanelSize;

// Smaller values are set to 0, because denormal numbers are slow and add nothing.
constexpr float kLeastExponent = -60;

// `kQueries` rows against the vectors at one position of two neighbouring panels.
template <size_t kQueries>
HWY_INLINE void EvaluateTile(const float* panel, const float* biases, size_t dimensions,
                             const float* queries, const float* query_biases, float* out,
                             size_t out_stride) {
  hn::Vec<Lanes> sums[kQueries][2];
  for (auto& pair : sums) pair[0] = pair[1] = hn::Zero(kLanes);
  for (size_t d = 0; d < dimensions; ++d) {
    // The processor's own prefetching stops at the end of each page.
    hwy::Prefetch(panel + 2 * (dimensions + d) * kPanel);
    hwy::Prefetch(panel + (2 * (dimensions + d) + 1) * kPanel);
    const auto left = hn::LoadU(kLanes, panel + d * kPanel);
    const auto right = hn::LoadU(kLanes, panel + (dimensions + d) * kPanel);
    for (size_t q = 0; q < kQueries; ++q) {
      const auto x = hn::Set(kLanes, queries[q * dimensions + d]);
      sums[q][0] = hn::MulAdd(x, left, sums[q][0]);
      sums[q][1] = hn::MulAdd(x, right, sums[q][1]);
    }
  }
  const auto least = hn::Set(kLanes, kLeastExponent);
  for (size_t q = 0; q < kQueries; ++q) {
    for (size_t side = 0; side < 2; ++side) {
      const auto exponent =
          hn::Add(hn::Add(sums[q][side], hn::LoadU(kLanes, biases + side * kPanel)),
                  hn::Set(kLanes, query_biases[q]));
      const auto value = hn::Exp(kLanes, hn::Min(hn::Max(exponent, least), hn::Zero(kLanes)));
      hn::StoreU(hn::IfThenElseZero(hn::Gt(exponent, least), value), kLanes,
                 out + q * out_stride + side * kPanel);
    }
  }
}

// A pair of panels stays in the first-level cache while all queries pass over it.
void EvaluateKernel(const float* panels, std::span<const float> biases, size_t dimensions,
                    const float* queries, std::span<const float> query_biases, float* out) {
  const size_t stride = biases.size();
  for (size_t first = 0; first < stride; first += 2 * kPanel) {
    for (size_t lane = 0; lane < kPanel; lane += hn::Lanes(kLanes)) {
      for (size_t q = 0; q < query_biases.size();) {
        const auto run = [&](auto rows) HWY_ATTR {
          EvaluateTile<rows()>(panels + first * dimensions + lane, &biases[first + lane],
                               dimensions, queries + q * dimensions, &query_biases[q],
                               out + q * stride + first + lane, stride);
          q += rows();
        };
        switch (query_biases.size() - q) {
          case 1:
            run(std::integral_constant<size_t, 1>());
            break;
          case 2:
            run(std::integral_constant<size_t, 2>());
            break;
          case 3:
            run(std::integral_constant<size_t, 3>());
            break;
          default:
            run(std::integral_constant<size_t, 4>());
        }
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

double DenseDotKernel(std::span<const float> weights, const float* values) {
  const size_t lanes = hn::Lanes(kLanes);
  const size_t size = weights.size();
  if (size < lanes) return std::inner_product(weights.begin(), weights.end(), values, 0.0);
  // The last vector overlaps the one before, so its first lanes are masked out.
  auto sum = hn::IfThenZeroElse(
      hn::FirstN(kLanes, lanes - size % lanes),
      hn::Mul(hn::LoadU(kLanes, &weights[size - lanes]), hn::LoadU(kLanes, values + size - lanes)));
  double total = 0;
  for (size_t i = 0; i + lanes <= size; sum = hn::Zero(kLanes)) {
    for (const size_t end = std::min(size, i + 32 * lanes); i + lanes <= end; i += lanes)
      sum = hn::MulAdd(hn::LoadU(kLanes, &weights[i]), hn::LoadU(kLanes, values + i), sum);
    total += hn::GetLane(hn::SumOfLanes(kLanes, sum));
  }
  return total;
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
  return static_cast<float>(-gamma * sum);
}

}  // namespace

HWY_EXPORT(EvaluateKernel);
HWY_EXPORT(SparseDotKernel);
HWY_EXPORT(DenseDotKernel);

RbfKernel::RbfKernel(std::span<const float> vectors, int dimensions, float gamma)
    : size_(static_cast<int>(vectors.size() / dimensions)), dimensions_(dimensions), gamma_(gamma) {
  constexpr size_t kPair = size_t{2} * kPanelSize;
  const size_t width = dimensions;
  biases_.assign((size_ + kPair - 1) / kPair * kPair, -1e30F);
  panels_.resize(biases_.size() * width + kPanelSize);
  offset_ =
      (kPanelSize - reinterpret_cast<uintptr_t>(panels_.data()) / sizeof(float) % kPanelSize) %
      kPanelSize;
  for (size_t i = 0; i < static_cast<size_t>(size_); ++i) {
    const std::span<const float> vector = vectors.subspan(i * width, width);
    biases_[i] = KernelBias(vector, gamma);
    float* column = &panels_[offset_ + i / kPanelSize * kPanelSize * width + i % kPanelSize];
    for (size_t d = 0; d < width; ++d) column[d * kPanelSize] = 2 * gamma * vector[d];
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

double DenseDot(std::span<const float> weights, const float* values) {
  return HWY_DYNAMIC_DISPATCH(DenseDotKernel)(weights, values);
}

}  // namespace timbrel
#endif
