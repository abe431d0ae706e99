#include "features/math/products.h"

#include <algorithm>
#include <array>
#include <numeric>

#include "features/math/alignment.h"

// Highway compiles this file once for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/math/products.cc"
#include <hwy/foreach_target.h>
#include <hwy/cache_control.h>
#include <hwy/highway.h>

// clang-format on

HWY_BEFORE_NAMESPACE();
namespace timbrel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
constexpr Floats kFloats;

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
    float sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t j = 0; j < taps.size(); ++j) sum += taps[j] * input[i + j];
    out[i] += sum;
  }
}

// The right side's columns that one tile needs: `inner` lines, `stride` apart.
struct Strip {
  const float* values;
  size_t stride;
  size_t inner;
};

// `kRows` rows of the product at `kWidth` vectors of columns. The last vector begins `last` columns
// after the first, and so may overlap the one before.
template <size_t kRows, size_t kWidth, typename Tag>
HWY_NOINLINE void MultiplyTile(const float* const* rows, Strip strip, size_t last, float* out,
                               size_t out_stride) {
  constexpr Tag kTag;
  const auto column = [&](size_t w)
                          HWY_ATTR { return w + 1 < kWidth ? w * hn::Lanes(kTag) : last; };
  hn::Vec<Tag> sums[kRows][kWidth];
  for (auto& row : sums) {
    for (auto& sum : row) sum = hn::Zero(kTag);
  }
  const float* line = strip.values;
#pragma GCC unroll 2
  for (size_t k = 0; k < strip.inner; ++k, line += strip.stride) {
    hn::Vec<Tag> weights[kWidth];
    for (size_t w = 0; w < kWidth; ++w) weights[w] = hn::LoadU(kTag, line + column(w));
    for (size_t r = 0; r < kRows; ++r) {
      const auto x = hn::Set(kTag, rows[r][k]);
      for (size_t w = 0; w < kWidth; ++w) sums[r][w] = hn::MulAdd(x, weights[w], sums[r][w]);
    }
  }
  for (size_t r = 0; r < kRows; ++r) {
    for (size_t w = 0; w < kWidth; ++w)
      hn::StoreU(sums[r][w], kTag, out + r * out_stride + column(w));
  }
}

// Tiles of `kRows` rows, and then one that is lower.
template <size_t kRows, size_t kWidth, typename Tag>
HWY_INLINE void MultiplyStrip(std::span<const float* const> rows, Strip strip, size_t last,
                              float* out, size_t out_stride) {
  for (; rows.size() >= kRows; rows = rows.subspan(kRows), out += kRows * out_stride)
    MultiplyTile<kRows, kWidth, Tag>(rows.data(), strip, last, out, out_stride);
  if constexpr (kRows > 1)
    MultiplyStrip<kRows - 1, kWidth, Tag>(rows, strip, last, out, out_stride);
}

template <typename Tag>
HWY_INLINE void MultiplyWith(std::span<const float* const> rows, const Matrix& b, float* out) {
  // Lines far apart meet in a few sets of the cache. For this many rows, it pays to gather them.
  constexpr size_t kLeastRowsToGather = 48;
  const size_t lanes = hn::Lanes(Tag());
  const size_t cols = b.cols();
  const bool gathers = rows.size() >= kLeastRowsToGather && cols > 3 * lanes;
  std::vector<float> room(gathers ? (3 * b.rows() + 1) * lanes : 0);
  float* const gathered = room.data() + OffsetToAlign(room.data(), lanes);
  for (size_t c = 0, width = 0; c < cols; c += width) {
    c = std::min(c, cols - lanes);
    width = std::min(3 * lanes, cols - c);
    Strip strip{b.values().data() + c, cols, static_cast<size_t>(b.rows())};
    if (gathers) {
      for (size_t k = 0; k < strip.inner; ++k) {
        for (const size_t w : {size_t{0}, std::min(lanes, width - lanes), width - lanes})
          hn::StoreU(hn::LoadU(Tag(), strip.values + k * cols + w), Tag(),
                     gathered + k * width + w);
      }
      strip = {gathered, width, strip.inner};
    }
    // Twelve sums leave AVX2 the four registers that feed them.
    if (width > 2 * lanes) {
      MultiplyStrip<4, 3, Tag>(rows, strip, width - lanes, out + c, cols);
    } else if (width > lanes) {
      MultiplyStrip<6, 2, Tag>(rows, strip, width - lanes, out + c, cols);
    } else {
      MultiplyStrip<kSums, 1, Tag>(rows, strip, 0, out + c, cols);
    }
  }
}

void MultiplyKernel(std::span<const float* const> rows, const Matrix& b, float* out) {
  if (b.cols() >= static_cast<int>(hn::Lanes(kFloats))) {
    MultiplyWith<Floats>(rows, b, out);
  } else if (b.cols() >= 4) {
    MultiplyWith<hn::CappedTag<float, 4>>(rows, b, out);
  } else {
    MultiplyWith<hn::CappedTag<float, 1>>(rows, b, out);
  }
}

struct Rows {
  const float* first;
  size_t stride;

  const float* operator[](size_t row) const { return first + row * stride; }
  Rows From(size_t row) const { return {(*this)[row], stride}; }
};

// out[r * out_stride + c] is the sum of a[r][k] b[c][k] over `size` values, at least one vector.
template <size_t kRows, size_t kCols>
HWY_NOINLINE void DotTile(Rows a, Rows b, size_t size, float* out, size_t out_stride) {
  const size_t lanes = hn::Lanes(kFloats);
  // The last vector overlaps the one before, so its first lanes are masked out.
  const size_t last = size - lanes;
  const auto overlap = hn::FirstN(kFloats, (lanes - size % lanes) % lanes);
  hn::Vec<Floats> sums[kRows][kCols];
  for (size_t r = 0; r < kRows; ++r) {
    const auto x = hn::IfThenZeroElse(overlap, hn::LoadU(kFloats, a[r] + last));
    for (size_t c = 0; c < kCols; ++c) sums[r][c] = hn::Mul(x, hn::LoadU(kFloats, b[c] + last));
  }
  for (size_t k = 0; k < last; k += lanes) {
    hn::Vec<Floats> x[kRows];
    for (size_t r = 0; r < kRows; ++r) x[r] = hn::LoadU(kFloats, a[r] + k);
    for (size_t c = 0; c < kCols; ++c) {
      // The processor's own prefetching stops at the end of each page.
      if constexpr (kRows > 1) hwy::Prefetch(b[kCols + c] + k);
      const auto y = hn::LoadU(kFloats, b[c] + k);
      for (size_t r = 0; r < kRows; ++r) sums[r][c] = hn::MulAdd(x[r], y, sums[r][c]);
    }
  }
  for (size_t r = 0; r < kRows; ++r) {
    for (size_t c = 0; c < kCols; ++c)
      out[r * out_stride + c] = hn::GetLane(hn::SumOfLanes(kFloats, sums[r][c]));
  }
}

// `kRows` rows of `a` with `count` rows of `b`.
template <size_t kRows, size_t kCols>
HWY_INLINE void DotWithRows(Rows a, Rows b, size_t count, size_t size, float* out) {
  size_t c = 0;
  if (size >= hn::Lanes(kFloats)) {
    for (; c + kCols <= count; c += kCols)
      DotTile<kRows, kCols>(a, b.From(c), size, out + c, count);
    for (; c < count; ++c) DotTile<kRows, 1>(a, b.From(c), size, out + c, count);
  }
  for (; c < count; ++c) {
    for (size_t r = 0; r < kRows; ++r)
      out[r * count + c] = std::inner_product(a[r], a[r] + size, b[c], 0.0F);
  }
}

void StridedDotsKernel(const float* input, size_t stride, std::span<const float> taps,
                       std::span<float> out) {
  DotWithRows<1, kSums>({taps.data(), 0}, {input, stride}, out.size(), taps.size(), out.data());
}

void MultiplyByTransposedKernel(const Matrix& a, const Matrix& b, Matrix& out) {
  const Rows right{b.values().data(), static_cast<size_t>(b.cols())};
  for (int r = 0; r < a.rows(); r += 3) {
    const Rows left{a.row(r).data(), static_cast<size_t>(a.cols())};
    const auto multiply = r + 1 == a.rows()   ? DotWithRows<1, kSums>
                          : r + 2 == a.rows() ? DotWithRows<2, 4>
                                              : DotWithRows<3, 4>;
    multiply(left, right, b.rows(), b.cols(), out.row(r).data());
  }
}

}  // namespace timbrel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timbrel {

HWY_EXPORT(AddCorrelationKernel);
HWY_EXPORT(StridedDotsKernel);
HWY_EXPORT(MultiplyKernel);
HWY_EXPORT(MultiplyByTransposedKernel);

void StridedDots(const float* input, size_t stride, std::span<const float> taps,
                 std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(StridedDotsKernel)(input, stride, taps, out);
}

std::vector<float> RowDots(const Matrix& matrix, std::span<const float> weights, int first) {
  std::vector<float> dots(matrix.rows());
  StridedDots(matrix.values().data() + first, matrix.cols(), weights, dots);
  return dots;
}

void AddCorrelation(const float* input, std::span<const float> taps, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(AddCorrelationKernel)(input, taps, out);
}

Matrix Multiply(std::span<const float* const> rows, const Matrix& b) {
  Matrix product(static_cast<int>(rows.size()), b.cols());
  HWY_DYNAMIC_DISPATCH(MultiplyKernel)(rows, b, product.values().data());
  return product;
}

Matrix MultiplyByTransposed(const Matrix& a, const Matrix& b) {
  Matrix product(a.rows(), b.rows());
  HWY_DYNAMIC_DISPATCH(MultiplyByTransposedKernel)(a, b, product);
  return product;
}

Matrix Multiply(const Matrix& a, const Matrix& b) {
  std::vector<const float*> rows(a.rows());
  for (int r = 0; r < a.rows(); ++r) rows[r] = a.row(r).data();
  return Multiply(rows, b);
}

}  // namespace timbrel
#endif
