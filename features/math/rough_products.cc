#include "features/math/rough_products.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>
#include <memory>

#include "features/math/products.h"

// Highway compiles this file once for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/math/rough_products.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// clang-format on

HWY_BEFORE_NAMESPACE();
namespace timbrel::HWY_NAMESPACE {

Matrix MultiplyInFloats(const Matrix& a, bool transposed, const Matrix& b) {
  return transposed ? Multiply(Transposed(a), b) : Multiply(a, b);
}

#if HWY_TARGET == HWY_SCALAR

Matrix RoughProductKernel(const Matrix& a, bool transposed, const Matrix& b) {
  return MultiplyInFloats(a, transposed, b);
}

#else

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
constexpr Floats kFloats;
constexpr hn::Rebind<int32_t, Floats> kSums;
constexpr hn::Repartition<int16_t, Floats> kPairs;

// Twelve sums leave AVX2 the four registers that feed them.
constexpr size_t kTileRows = 6;
constexpr size_t kTileVectors = 2;
constexpr float kLeastPeak = 1e-30F;

// One side of a product. A line is a row of the left side or a column of the right, and each two
// neighbours within it lie side by side, as one instruction multiplies and adds them.
struct RoundedSide {
  RoundedSide(size_t lines, size_t blocks, size_t values_per_block) : units(lines) {
    // With an odd number of cache lines each, the blocks spread over all sets of the cache.
    constexpr size_t kValuesPerCacheLine = 32;
    stride = ((values_per_block + kValuesPerCacheLine - 1) / kValuesPerCacheLine | 1) *
             kValuesPerCacheLine;
    room = std::make_unique_for_overwrite<int16_t[]>(blocks * stride + kValuesPerCacheLine);
    values = room.get() +
             -reinterpret_cast<uintptr_t>(room.get()) / sizeof(int16_t) % kValuesPerCacheLine;
  }

  std::unique_ptr<int16_t[]> room;
  int16_t* values;
  size_t stride;
  std::vector<float> units;  // What 1 stands for, in each line.
};

// The most that leaves no sum of `inner` products room to overflow.
float LargestWhole(size_t inner) {
  return std::floor(std::sqrt(std::numeric_limits<int32_t>::max() / static_cast<double>(inner)));
}

// Calls visit(first) for stretches of `width` that cover `size`; the last may overlap.
template <typename Visit>
HWY_INLINE void Cover(size_t size, size_t width, const Visit& visit) {
  for (size_t first = 0; first < size; first += width) visit(std::min(first, size - width));
}

// A block is a row.
RoundedSide RoundRows(const Matrix& matrix) {
  const size_t cols = matrix.cols();
  const float largest = LargestWhole(cols);
  RoundedSide side(matrix.rows(), matrix.rows(), cols + 1);
  constexpr hn::Rebind<int16_t, Floats> kWholes;
  for (int r = 0; r < matrix.rows(); ++r) {
    const float* const row = matrix.row(r).data();
    int16_t* const out = side.values + r * side.stride;
    auto peaks = hn::Set(kFloats, kLeastPeak);
    Cover(cols, hn::Lanes(kFloats),
          [&](size_t c) HWY_ATTR { peaks = hn::Max(peaks, hn::Abs(hn::LoadU(kFloats, row + c))); });
    const float peak = hn::GetLane(hn::MaxOfLanes(kFloats, peaks));
    side.units[r] = peak / largest;
    const auto gain = hn::Set(kFloats, largest / peak);
    Cover(cols, hn::Lanes(kFloats), [&](size_t c) HWY_ATTR {
      const auto wholes = hn::NearestInt(hn::Mul(gain, hn::LoadU(kFloats, row + c)));
      hn::StoreU(hn::DemoteTo(kWholes, wholes), kWholes, out + c);
    });
    out[cols] = 0;
  }
  return side;
}

// A block is two rows, interleaved.
RoundedSide RoundColumns(const Matrix& matrix) {
  const size_t cols = matrix.cols();
  const float largest = LargestWhole(matrix.rows());
  RoundedSide side(cols, (matrix.rows() + 1) / 2, 2 * cols);
  const std::vector<float> zeros(cols);
  const auto for_each_block = [&](const auto& visit) HWY_ATTR {
    for (int r = 0; r < matrix.rows(); r += 2) {
      const float* const upper = matrix.row(r).data();
      const float* const lower = r + 1 < matrix.rows() ? upper + cols : zeros.data();
      int16_t* const out = side.values + r / 2 * side.stride;
      Cover(cols, hn::Lanes(kFloats), [&](size_t c) HWY_ATTR {
        visit(c, hn::LoadU(kFloats, upper + c), hn::LoadU(kFloats, lower + c), out + 2 * c);
      });
    }
  };
  std::vector<float> peaks(cols, kLeastPeak);
  for_each_block([peak = peaks.data()](size_t c, auto upper, auto lower, int16_t*) HWY_ATTR {
    const auto larger = hn::Max(hn::Abs(upper), hn::Abs(lower));
    hn::StoreU(hn::Max(larger, hn::LoadU(kFloats, peak + c)), kFloats, peak + c);
  });
  std::vector<float> gains(cols);
  for (size_t c = 0; c < cols; ++c) {
    side.units[c] = peaks[c] / largest;
    gains[c] = largest / peaks[c];
  }
  for_each_block([gain = gains.data()](size_t c, auto upper, auto lower, int16_t* out) HWY_ATTR {
    const auto factor = hn::LoadU(kFloats, gain + c);
    const auto first = hn::And(hn::NearestInt(hn::Mul(factor, upper)), hn::Set(kSums, 0xFFFF));
    const auto second = hn::ShiftLeft<16>(hn::NearestInt(hn::Mul(factor, lower)));
    hn::StoreU(hn::BitCast(kPairs, hn::Or(first, second)), kPairs, out);
  });
  return side;
}

// The tile of `product` from `top` and `left` on.
template <bool kTransposed>
HWY_NOINLINE void MultiplyRoundedTile(const RoundedSide& a, const RoundedSide& b, size_t pairs,
                                      size_t top, size_t left, Matrix& product) {
  const size_t lanes = hn::Lanes(kFloats);
  const size_t row_step = kTransposed ? 2 : a.stride;
  const size_t pair_step = kTransposed ? a.stride : 2;
  // Only some instruction sets use the second of each.
  hn::Vec<decltype(kSums)> sums[kTileRows][kTileVectors][2];
  for (auto& row : sums) {
    for (auto& sum : row) sum[0] = sum[1] = hn::Zero(kSums);
  }
  const int16_t* x = a.values + top * row_step;
  const int16_t* y = b.values + 2 * left;
  for (size_t k = 0; k < pairs; ++k, x += pair_step, y += b.stride) {
    hn::Vec<decltype(kPairs)> columns[kTileVectors];
    for (size_t w = 0; w < kTileVectors; ++w) columns[w] = hn::LoadU(kPairs, y + 2 * w * lanes);
    for (size_t r = 0; r < kTileRows; ++r) {
      int32_t pair = 0;
      std::memcpy(&pair, x + r * row_step, sizeof(pair));
      const auto spread = hn::BitCast(kPairs, hn::Set(kSums, pair));
      for (size_t w = 0; w < kTileVectors; ++w) {
        auto& [sum, other] = sums[r][w];
        sum = hn::ReorderWidenMulAccumulate(kSums, spread, columns[w], sum, other);
      }
    }
  }
  float* const out = &product(static_cast<int>(top), static_cast<int>(left));
  const size_t cols = product.cols();
#pragma GCC unroll 6
  for (size_t r = 0; r < kTileRows; ++r) {
    for (size_t w = 0; w < kTileVectors; ++w) {
      const auto sum =
          hn::ConvertTo(kFloats, hn::RearrangeToOddPlusEven(sums[r][w][0], sums[r][w][1]));
      hn::StoreU(hn::Mul(hn::Mul(sum, hn::Set(kFloats, a.units[top + r])),
                         hn::LoadU(kFloats, &b.units[left + w * lanes])),
                 kFloats, out + r * cols + w * lanes);
    }
  }
}

Matrix RoughProductKernel(const Matrix& a, bool transposed, const Matrix& b) {
  constexpr int kLeastSize = 32;  // A tile of the widest vectors.
  if (std::min({a.rows(), a.cols(), b.cols()}) < kLeastSize)
    return MultiplyInFloats(a, transposed, b);
  const RoundedSide rows = transposed ? RoundColumns(a) : RoundRows(a);
  const RoundedSide columns = RoundColumns(b);
  const auto multiply = transposed ? MultiplyRoundedTile<true> : MultiplyRoundedTile<false>;
  Matrix product(static_cast<int>(rows.units.size()), b.cols());
  Cover(product.cols(), kTileVectors * hn::Lanes(kFloats), [&](size_t left) HWY_ATTR {
    Cover(product.rows(), kTileRows, [&](size_t top) HWY_ATTR {
      multiply(rows, columns, (b.rows() + 1) / 2, top, left, product);
    });
  });
  return product;
}

#endif

}  // namespace timbrel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timbrel {

HWY_EXPORT(RoughProductKernel);

Matrix MultiplyRoughly(const Matrix& a, const Matrix& b) {
  return HWY_DYNAMIC_DISPATCH(RoughProductKernel)(a, false, b);
}

Matrix MultiplyTransposedRoughly(const Matrix& a, const Matrix& b) {
  return HWY_DYNAMIC_DISPATCH(RoughProductKernel)(a, true, b);
}

}  // namespace timbrel
#endif
