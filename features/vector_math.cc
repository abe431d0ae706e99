#include "features/vector_math.h"

#include <algorithm>
#include <cmath>
#include <numbers>

// Highway compiles this file once for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/vector_math.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>
// clang-format on

HWY_BEFORE_NAMESPACE();
namespace timbrel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
constexpr Floats kFloats;

// Replaces every value by `function` of it. The tail takes the same path as the rest, so that a
// result never depends on its position.
template <typename Function>
HWY_INLINE void MapInPlace(std::span<float> values, const Function& function) {
  const size_t lanes = hn::Lanes(kFloats);
  size_t i = 0;
  for (; i + lanes <= values.size(); i += lanes) {
    hn::StoreU(function(hn::LoadU(kFloats, &values[i])), kFloats, &values[i]);
  }
  if (i == values.size()) return;
  float tail[16] = {};
  std::copy(values.data() + i, values.data() + values.size(), tail);
  hn::StoreU(function(hn::LoadU(kFloats, tail)), kFloats, tail);
  std::copy_n(tail, values.size() - i, values.data() + i);
}

void SquaredMagnitudesKernel(const float* interleaved, std::span<float> power) {
  const size_t lanes = hn::Lanes(kFloats);
  size_t k = 0;
  for (; k + lanes <= power.size(); k += lanes) {
    hn::Vec<Floats> re;
    hn::Vec<Floats> im;
    hn::LoadInterleaved2(kFloats, interleaved + 2 * k, re, im);
    hn::StoreU(hn::MulAdd(re, re, hn::Mul(im, im)), kFloats, &power[k]);
  }
  for (; k < power.size(); ++k) {
    power[k] =
        interleaved[2 * k] * interleaved[2 * k] + interleaved[2 * k + 1] * interleaved[2 * k + 1];
  }
}

void ToDecibelsKernel(std::span<float> values, float floor) {
  MapInPlace(values, [floor](auto x) HWY_ATTR {
    return hn::Mul(hn::Set(kFloats, 10 * std::numbers::log10e_v<float>),
                   hn::Log(kFloats, hn::Max(x, hn::Set(kFloats, floor))));
  });
}

void SquareRootsKernel(std::span<float> values) {
  MapInPlace(values, [](auto x) HWY_ATTR { return hn::Sqrt(x); });
}

void MultiplyElementsKernel(const float* a, const float* b, std::span<float> out) {
  const size_t lanes = hn::Lanes(kFloats);
  size_t i = 0;
  for (; i + lanes <= out.size(); i += lanes) {
    hn::StoreU(hn::Mul(hn::LoadU(kFloats, a + i), hn::LoadU(kFloats, b + i)), kFloats, &out[i]);
  }
  for (; i < out.size(); ++i) out[i] = a[i] * b[i];
}

float MaxOfKernel(std::span<const float> values) {
  const size_t lanes = hn::Lanes(kFloats);
  if (values.size() < lanes) return std::ranges::max(values);
  auto top = hn::LoadU(kFloats, &values[values.size() - lanes]);
  for (size_t i = 0; i + lanes <= values.size(); i += lanes)
    top = hn::Max(top, hn::LoadU(kFloats, &values[i]));
  return hn::GetLane(hn::MaxOfLanes(kFloats, top));
}

// Eight independent sums keep both multiply-add units busy.
constexpr size_t kSums = 8;

void AddCorrelationKernel(const float* input, std::span<const float> taps, std::span<float> out) {
  const size_t lanes = hn::Lanes(kFloats);
  size_t i = 0;
  for (; i + kSums * lanes <= out.size(); i += kSums * lanes) {
    hn::Vec<Floats> sums[kSums];
    for (size_t s = 0; s < kSums; ++s) sums[s] = hn::LoadU(kFloats, &out[i + s * lanes]);
    // Taps one vector apart read the same samples, so each load serves up to eight sums.
    for (size_t phase = 0; phase < std::min(lanes, taps.size()); ++phase) {
      const float* x = input + i + phase;
      hn::Vec<Floats> window[kSums];
      for (size_t s = 1; s < kSums; ++s) window[s] = hn::LoadU(kFloats, x + (s - 1) * lanes);
      for (size_t j = phase; j < taps.size(); j += lanes, x += lanes) {
        const auto tap = hn::Set(kFloats, taps[j]);
        for (size_t s = 1; s < kSums; ++s) window[s - 1] = window[s];
        window[kSums - 1] = hn::LoadU(kFloats, x + (kSums - 1) * lanes);
        for (size_t s = 0; s < kSums; ++s) sums[s] = hn::MulAdd(tap, window[s], sums[s]);
      }
    }
    for (size_t s = 0; s < kSums; ++s) hn::StoreU(sums[s], kFloats, &out[i + s * lanes]);
  }
  for (; i + lanes <= out.size(); i += lanes) {
    auto sum = hn::LoadU(kFloats, &out[i]);
    for (size_t j = 0; j < taps.size(); ++j)
      sum = hn::MulAdd(hn::Set(kFloats, taps[j]), hn::LoadU(kFloats, input + i + j), sum);
    hn::StoreU(sum, kFloats, &out[i]);
  }
  for (; i < out.size(); ++i) {
    for (size_t j = 0; j < taps.size(); ++j) out[i] += taps[j] * input[i + j];
  }
}

// `kRows` rows of the product, a vector of columns at a time.
template <size_t kRows, typename Tag>
HWY_INLINE void MultiplyRows(Tag tag, const float* const* rows, const Matrix& b, float* out) {
  const size_t lanes = hn::Lanes(tag);
  const size_t cols = b.cols();
  for (size_t next = 0; next < cols; next += lanes) {
    const size_t c = std::min(next, cols - lanes);  // The last vector overlaps the one before.
    hn::Vec<Tag> sums[kRows];
    for (auto& sum : sums) sum = hn::Zero(tag);
    const float* column = b.values().data() + c;
    for (int k = 0; k < b.rows(); ++k, column += cols) {
      const auto weights = hn::LoadU(tag, column);
      for (size_t r = 0; r < kRows; ++r)
        sums[r] = hn::MulAdd(hn::Set(tag, rows[r][k]), weights, sums[r]);
    }
    for (size_t r = 0; r < kRows; ++r) hn::StoreU(sums[r], tag, out + r * cols + c);
  }
}

template <typename Tag>
HWY_INLINE void MultiplyWith(Tag tag, std::span<const float* const> rows, const Matrix& b,
                             float* out) {
  size_t r = 0;
  for (; r + kSums <= rows.size(); r += kSums)
    MultiplyRows<kSums>(tag, &rows[r], b, out + r * b.cols());
  for (; r + 3 <= rows.size(); r += 3) MultiplyRows<3>(tag, &rows[r], b, out + r * b.cols());
  for (; r < rows.size(); ++r) MultiplyRows<1>(tag, &rows[r], b, out + r * b.cols());
}

void MultiplyKernel(std::span<const float* const> rows, const Matrix& b, float* out) {
  if (b.cols() >= 16) {
    MultiplyWith(kFloats, rows, b, out);
  } else if (b.cols() >= 4) {
    MultiplyWith(hn::CappedTag<float, 4>(), rows, b, out);
  } else {
    MultiplyWith(hn::CappedTag<float, 1>(), rows, b, out);
  }
}

}  // namespace timbrel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timbrel {

HWY_EXPORT(SquaredMagnitudesKernel);
HWY_EXPORT(ToDecibelsKernel);
HWY_EXPORT(SquareRootsKernel);
HWY_EXPORT(MultiplyElementsKernel);
HWY_EXPORT(MaxOfKernel);
HWY_EXPORT(AddCorrelationKernel);
HWY_EXPORT(MultiplyKernel);

void SquaredMagnitudes(const float* interleaved, std::span<float> power) {
  HWY_DYNAMIC_DISPATCH(SquaredMagnitudesKernel)(interleaved, power);
}

void ToDecibels(std::span<float> values, float floor) {
  HWY_DYNAMIC_DISPATCH(ToDecibelsKernel)(values, floor);
}

void SquareRoots(std::span<float> values) { HWY_DYNAMIC_DISPATCH(SquareRootsKernel)(values); }

void MultiplyElements(const float* a, const float* b, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(MultiplyElementsKernel)(a, b, out);
}

float MaxOf(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(MaxOfKernel)(values); }

void AddCorrelation(const float* input, std::span<const float> taps, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(AddCorrelationKernel)(input, taps, out);
}

Matrix Multiply(std::span<const float* const> rows, const Matrix& b) {
  Matrix product(static_cast<int>(rows.size()), b.cols());
  HWY_DYNAMIC_DISPATCH(MultiplyKernel)(rows, b, product.values().data());
  return product;
}

Matrix Multiply(const Matrix& a, const Matrix& b) {
  std::vector<const float*> rows(a.rows());
  for (int r = 0; r < a.rows(); ++r) rows[r] = a.row(r).data();
  return Multiply(rows, b);
}

}  // namespace timbrel
#endif
