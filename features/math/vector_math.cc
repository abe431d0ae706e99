#include "features/math/vector_math.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>

// Highway compiles this file once for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/math/vector_math.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
#include <hwy/contrib/math/math-inl.h>

// clang-format on

HWY_BEFORE_NAMESPACE();
namespace timbrel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
constexpr Floats kFloats;

// out[i] = function(in[i]), also in place. The tail takes the same path as the rest, so that a
// result never depends on its position.
template <typename Function>
HWY_INLINE void Map(const float* in, std::span<float> out, const Function& function) {
  const size_t lanes = hn::Lanes(kFloats);
  if (out.size() < lanes) {
    float few[16] = {};
    std::copy_n(in, out.size(), few);
    hn::StoreU(function(hn::LoadU(kFloats, few)), kFloats, few);
    std::copy_n(few, out.size(), out.data());
    return;
  }
  const size_t last = out.size() - lanes;
  const auto tail = function(hn::LoadU(kFloats, in + last));
  for (size_t i = 0; i < last; i += lanes)
    hn::StoreU(function(hn::LoadU(kFloats, in + i)), kFloats, &out[i]);
  hn::StoreU(tail, kFloats, &out[last]);
}

void SquaredMagnitudesKernel(const float* interleaved, std::span<float> power) {
  const size_t lanes = hn::Lanes(kFloats);
  size_t k = 0;
#pragma GCC unroll 4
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

void CombineMirroredBinsKernel(std::span<std::complex<float>> bins,
                               const std::complex<float>* turns, float gain) {
  size_t low = 1;
  size_t high = bins.size() - 2;
#if HWY_TARGET != HWY_SCALAR
  const size_t count = hn::Lanes(kFloats) / 2;
  const auto conjugate = hn::OddEven(hn::Set(kFloats, -1), hn::Set(kFloats, 1));
  const auto scale = hn::Set(kFloats, gain);
  for (; low + 2 * count <= high + 1; low += count, high -= count) {
    auto* front = reinterpret_cast<float*>(&bins[low]);
    auto* back = reinterpret_cast<float*>(&bins[high + 1 - count]);
    // Reversing the lanes also swaps each number's two parts.
    const auto a = hn::LoadU(kFloats, front);
    const auto b =
        hn::Mul(conjugate, hn::Reverse2(kFloats, hn::Reverse(kFloats, hn::LoadU(kFloats, back))));
    const auto turn = hn::LoadU(kFloats, reinterpret_cast<const float*>(turns + low));
    const auto sum = hn::Add(a, b);
    const auto difference = hn::Sub(a, b);
    const auto turned =
        hn::NegMulAdd(hn::Mul(conjugate, hn::DupOdd(turn)), hn::Reverse2(kFloats, difference),
                      hn::Mul(hn::DupEven(turn), difference));
    hn::StoreU(hn::Mul(scale, hn::Add(sum, turned)), kFloats, front);
    const auto mirrored = hn::Mul(hn::Mul(scale, conjugate), hn::Sub(sum, turned));
    hn::StoreU(hn::Reverse(kFloats, hn::Reverse2(kFloats, mirrored)), kFloats, back);
  }
#endif
  for (; low <= high; ++low, --high) {
    const std::complex<float> sum = bins[low] + std::conj(bins[high]);
    const std::complex<float> turned = turns[low] * (bins[low] - std::conj(bins[high]));
    bins[low] = gain * (sum + turned);
    bins[high] = gain * std::conj(sum - turned);
  }
}

void ToDecibelsKernel(const float* power, float floor, std::span<float> levels) {
  Map(power, levels, [floor](auto x) HWY_ATTR {
    // x = m 2^e with m between the roots of 1/2 and 2, and ln m = 2 artanh((m - 1) / (m + 1)).
    // Highway's own logarithm also serves denormal numbers, and takes twice as long.
    const hn::RebindToSigned<Floats> integers;
    const auto constant = [](float value) HWY_ATTR { return hn::Set(kFloats, value); };
    const auto bits = hn::BitCast(integers, hn::Max(x, constant(floor)));
    const auto exponent = hn::ShiftRight<23>(
        hn::Sub(bits, hn::Set(integers, std::bit_cast<int32_t>(std::numbers::sqrt2_v<float> / 2))));
    const auto mantissa = hn::BitCast(kFloats, hn::Sub(bits, hn::ShiftLeft<23>(exponent)));
    const auto t = hn::Div(hn::Sub(mantissa, constant(1)), hn::Add(mantissa, constant(1)));
    const auto square = hn::Mul(t, t);
    constexpr float kScale = 20 * std::numbers::log10e_v<float>;
    const auto series = hn::MulAdd(
        square,
        hn::MulAdd(square, hn::MulAdd(square, constant(kScale / 7), constant(kScale / 5)),
                   constant(kScale / 3)),
        constant(kScale));
    return hn::MulAdd(hn::ConvertTo(kFloats, exponent),
                      constant(kScale * std::numbers::ln2_v<float> / 2), hn::Mul(t, series));
  });
}

void SquareRootsKernel(std::span<float> values) {
  Map(values.data(), values, [](auto x) HWY_ATTR { return hn::Sqrt(x); });
}

void ExponentialsKernel(std::span<float> values, float shift, float least) {
  Map(values.data(), values, [=](auto x) HWY_ATTR {
    return hn::Exp(kFloats, hn::Max(hn::Sub(x, hn::Set(kFloats, shift)), hn::Set(kFloats, least)));
  });
}

void TakeAdamStepKernel(AdamStep step, const float* gradient, float* means, float* squares,
                        std::span<float> values) {
  constexpr float kLeastGradient = 1e-12F;  // Keeps a dead unit's moments from becoming denormal.
  constexpr float kLeastRoot = 1e-8F;
  const auto update = [&](auto tag, size_t i) HWY_ATTR {
    const auto follow = [&](float* running, auto target, float share) HWY_ATTR {
      const auto old = hn::LoadU(tag, running);
      const auto moved = hn::MulAdd(hn::Set(tag, share), hn::Sub(target, old), old);
      hn::StoreU(moved, tag, running);
      return moved;
    };
    const auto slope = hn::Add(hn::LoadU(tag, gradient + i), hn::Set(tag, kLeastGradient));
    const auto mean = follow(means + i, slope, step.mean_step);
    const auto square = follow(squares + i, hn::Mul(slope, slope), step.square_step);
    const auto root = hn::Add(hn::Sqrt(square), hn::Set(tag, kLeastRoot));
    const auto kept = hn::Mul(hn::Set(tag, step.kept), hn::LoadU(tag, &values[i]));
    hn::StoreU(hn::NegMulAdd(hn::Set(tag, step.rate), hn::Div(mean, root), kept), tag, &values[i]);
  };
  const size_t lanes = hn::Lanes(kFloats);
  size_t i = 0;
  for (; i + lanes <= values.size(); i += lanes) update(kFloats, i);
  for (; i < values.size(); ++i) update(hn::CappedTag<float, 1>(), i);
}

void MultiplyElementsKernel(const float* a, const float* b, std::span<float> out) {
  const size_t lanes = hn::Lanes(kFloats);
  size_t i = 0;
#pragma GCC unroll 4
  for (; i + lanes <= out.size(); i += lanes) {
    hn::StoreU(hn::Mul(hn::LoadU(kFloats, a + i), hn::LoadU(kFloats, b + i)), kFloats, &out[i]);
  }
  for (; i < out.size(); ++i) out[i] = a[i] * b[i];
}

// Joins all whole vectors of `values` to `start`, four at a time, which shortens the chain of
// waits.
template <typename Join>
HWY_INLINE hn::Vec<Floats> JoinVectors(std::span<const float> values, hn::Vec<Floats> start,
                                       const Join& join) {
  const size_t lanes = hn::Lanes(kFloats);
  const auto at = [&](size_t i) HWY_ATTR { return hn::LoadU(kFloats, &values[i]); };
  size_t i = 0;
  for (; i + 4 * lanes <= values.size(); i += 4 * lanes)
    start =
        join(start, join(join(at(i), at(i + lanes)), join(at(i + 2 * lanes), at(i + 3 * lanes))));
  for (; i + lanes <= values.size(); i += lanes) start = join(start, at(i));
  return start;
}

float MaxOfKernel(std::span<const float> values) {
  const size_t lanes = hn::Lanes(kFloats);
  if (values.size() < lanes) return std::ranges::max(values);
  const auto top = JoinVectors(values, hn::LoadU(kFloats, &values[values.size() - lanes]),
                               [](auto a, auto b) HWY_ATTR { return hn::Max(a, b); });
  return hn::GetLane(hn::MaxOfLanes(kFloats, top));
}

float SumOfKernel(std::span<const float> values) {
  const size_t lanes = hn::Lanes(kFloats);
  if (values.size() < lanes) return std::accumulate(values.begin(), values.end(), 0.0F);
  const auto tail = hn::IfThenZeroElse(hn::FirstN(kFloats, lanes - values.size() % lanes),
                                       hn::LoadU(kFloats, &values[values.size() - lanes]));
  const auto sums =
      JoinVectors(values, tail, [](auto a, auto b) HWY_ATTR { return hn::Add(a, b); });
  return hn::GetLane(hn::SumOfLanes(kFloats, sums));
}

// Three running sums over x. add(values, their positions, sums) must add nothing for a zero.
template <typename Add>
HWY_INLINE std::array<float, 3> SumThreeWays(std::span<const float> x, float first_position,
                                             const Add& add) {
  const size_t lanes = hn::Lanes(kFloats);
  hn::Vec<Floats> sums[3] = {hn::Zero(kFloats), hn::Zero(kFloats), hn::Zero(kFloats)};
  auto positions = hn::Iota(kFloats, first_position);
  size_t i = 0;
  for (; i + lanes <= x.size();
       i += lanes, positions = hn::Add(positions, hn::Set(kFloats, static_cast<float>(lanes)))) {
    add(hn::LoadU(kFloats, &x[i]), positions, sums);
  }
  if (i < x.size() && i > 0) {
    // The last vector overlaps the one before, so its first lanes are masked out.
    const size_t overlap = i + lanes - x.size();
    add(hn::IfThenZeroElse(hn::FirstN(kFloats, overlap), hn::LoadU(kFloats, &x[i - overlap])),
        hn::Sub(positions, hn::Set(kFloats, static_cast<float>(overlap))), sums);
  } else if (i < x.size()) {
    float few[16] = {};
    std::ranges::copy(x, few);
    add(hn::LoadU(kFloats, few), positions, sums);
  }
  return {hn::GetLane(hn::SumOfLanes(kFloats, sums[0])),
          hn::GetLane(hn::SumOfLanes(kFloats, sums[1])),
          hn::GetLane(hn::SumOfLanes(kFloats, sums[2]))};
}

float DotOfKernel(std::span<const float> a, const float* b) {
  const size_t lanes = hn::Lanes(kFloats);
  const auto product = [&](size_t i, auto sums) HWY_ATTR {
    return hn::MulAdd(hn::LoadU(kFloats, &a[i]), hn::LoadU(kFloats, b + i), sums);
  };
  // Two sums, so that no addition waits for the one before.
  auto even = hn::Zero(kFloats);
  auto odd = hn::Zero(kFloats);
  size_t i = 0;
  for (; i + 2 * lanes <= a.size(); i += 2 * lanes) {
    even = product(i, even);
    odd = product(i + lanes, odd);
  }
  for (; i + lanes <= a.size(); i += lanes) even = product(i, even);
  float sum = hn::GetLane(hn::SumOfLanes(kFloats, hn::Add(even, odd)));
  for (; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

float WeightedExcessKernel(std::span<const float> weights, const float* values, const float* lower,
                           const float* upper) {
  const size_t lanes = hn::Lanes(kFloats);
  const auto half = hn::Set(kFloats, 0.5F);
  auto sums = hn::Zero(kFloats);
  size_t i = 0;
  for (; i + lanes <= weights.size(); i += lanes) {
    const auto excess =
        hn::NegMulAdd(half, hn::Add(hn::LoadU(kFloats, lower + i), hn::LoadU(kFloats, upper + i)),
                      hn::LoadU(kFloats, values + i));
    sums = hn::MulAdd(hn::LoadU(kFloats, &weights[i]), hn::ZeroIfNegative(excess), sums);
  }
  float sum = hn::GetLane(hn::SumOfLanes(kFloats, sums));
  for (; i < weights.size(); ++i)
    sum += weights[i] * std::max(0.0F, values[i] - (lower[i] + upper[i]) / 2);
  return sum;
}

void LeastOfKernel(const float* a, const float* b, std::span<float> out) {
  const size_t lanes = hn::Lanes(kFloats);
  size_t i = 0;
#pragma GCC unroll 4
  for (; i + lanes <= out.size(); i += lanes)
    hn::StoreU(hn::Min(hn::LoadU(kFloats, a + i), hn::LoadU(kFloats, b + i)), kFloats, &out[i]);
  for (; i < out.size(); ++i) out[i] = std::min(a[i], b[i]);
}

void AddScaledKernel(const float* x, float factor, std::span<float> out) {
  const size_t lanes = hn::Lanes(kFloats);
  const auto factors = hn::Set(kFloats, factor);
  size_t i = 0;
#pragma GCC unroll 4
  for (; i + lanes <= out.size(); i += lanes)
    hn::StoreU(hn::MulAdd(factors, hn::LoadU(kFloats, x + i), hn::LoadU(kFloats, &out[i])), kFloats,
               &out[i]);
  for (; i < out.size(); ++i) out[i] += factor * x[i];
}

std::array<float, 3> IndexMomentsKernel(std::span<const float> values, float centre) {
  return SumThreeWays(values, -centre, [](auto x, auto k, auto* sums) HWY_ATTR {
    sums[0] = hn::Add(sums[0], x);
    sums[1] = hn::MulAdd(k, x, sums[1]);
    sums[2] = hn::MulAdd(hn::Mul(k, k), x, sums[2]);
  });
}

std::array<float, 3> PowerSumsKernel(std::span<const float> values) {
  return SumThreeWays(values, 0, [](auto x, auto, auto* sums) HWY_ATTR {
    const auto square = hn::Mul(x, x);
    sums[0] = hn::Add(sums[0], square);
    sums[1] = hn::MulAdd(square, x, sums[1]);
    sums[2] = hn::MulAdd(square, square, sums[2]);
  });
}

void FindSummitsKernel(const float* x, int first, int end, float threshold,
                       std::vector<int>& summits) {
  const int lanes = static_cast<int>(hn::Lanes(kFloats));
  int k = first;
  for (; k + lanes <= end; k += lanes) {
    const auto here = hn::LoadU(kFloats, x + k);
    const auto summit = hn::And(hn::And(hn::Ge(here, hn::Set(kFloats, threshold)),
                                        hn::Gt(here, hn::LoadU(kFloats, x + k - 1))),
                                hn::Ge(here, hn::LoadU(kFloats, x + k + 1)));
    uint8_t bytes[8] = {};
    hn::StoreMaskBits(kFloats, summit, bytes);
    for (unsigned bits = bytes[0] | bytes[1] << 8; bits != 0; bits &= bits - 1)
      summits.push_back(k + std::countr_zero(bits));
  }
  for (; k < end; ++k) {
    if (x[k] >= threshold && x[k] > x[k - 1] && x[k] >= x[k + 1]) summits.push_back(k);
  }
}

}  // namespace timbrel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timbrel {

HWY_EXPORT(SquaredMagnitudesKernel);
HWY_EXPORT(CombineMirroredBinsKernel);
HWY_EXPORT(ToDecibelsKernel);
HWY_EXPORT(SquareRootsKernel);
HWY_EXPORT(ExponentialsKernel);
HWY_EXPORT(TakeAdamStepKernel);
HWY_EXPORT(MultiplyElementsKernel);
HWY_EXPORT(MaxOfKernel);
HWY_EXPORT(SumOfKernel);
HWY_EXPORT(DotOfKernel);
HWY_EXPORT(WeightedExcessKernel);
HWY_EXPORT(LeastOfKernel);
HWY_EXPORT(AddScaledKernel);
HWY_EXPORT(IndexMomentsKernel);
HWY_EXPORT(PowerSumsKernel);
HWY_EXPORT(FindSummitsKernel);

void SquaredMagnitudes(const float* interleaved, std::span<float> power) {
  HWY_DYNAMIC_DISPATCH(SquaredMagnitudesKernel)(interleaved, power);
}

void CombineMirroredBins(std::span<std::complex<float>> bins, const std::complex<float>* turns,
                         float gain) {
  HWY_DYNAMIC_DISPATCH(CombineMirroredBinsKernel)(bins, turns, gain);
}

void ToDecibels(std::span<float> values, float floor) { DecibelsOf(values.data(), floor, values); }

void DecibelsOf(const float* power, float floor, std::span<float> levels) {
  HWY_DYNAMIC_DISPATCH(ToDecibelsKernel)(power, floor, levels);
}

void SquareRoots(std::span<float> values) { HWY_DYNAMIC_DISPATCH(SquareRootsKernel)(values); }

void Exponentials(std::span<float> values, float shift, float least) {
  HWY_DYNAMIC_DISPATCH(ExponentialsKernel)(values, shift, least);
}

void TakeAdamStep(const AdamStep& step, const float* gradient, float* means, float* squares,
                  std::span<float> values) {
  HWY_DYNAMIC_DISPATCH(TakeAdamStepKernel)(step, gradient, means, squares, values);
}

void MultiplyElements(const float* a, const float* b, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(MultiplyElementsKernel)(a, b, out);
}

float MaxOf(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(MaxOfKernel)(values); }

float SumOf(std::span<const float> values) { return HWY_DYNAMIC_DISPATCH(SumOfKernel)(values); }

float DotOf(std::span<const float> a, std::span<const float> b) {
  return HWY_DYNAMIC_DISPATCH(DotOfKernel)(a, b.data());
}

float WeightedExcess(std::span<const float> weights, const float* values, const float* lower,
                     const float* upper) {
  return HWY_DYNAMIC_DISPATCH(WeightedExcessKernel)(weights, values, lower, upper);
}

void LeastOf(const float* a, const float* b, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(LeastOfKernel)(a, b, out);
}

void AddScaled(const float* x, float factor, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(AddScaledKernel)(x, factor, out);
}

std::array<float, 3> IndexMoments(std::span<const float> x, float centre) {
  return HWY_DYNAMIC_DISPATCH(IndexMomentsKernel)(x, centre);
}

std::array<float, 3> PowerSums(std::span<const float> x) {
  return HWY_DYNAMIC_DISPATCH(PowerSumsKernel)(x);
}

void FindSummits(const float* x, int first, int end, float threshold, std::vector<int>& summits) {
  HWY_DYNAMIC_DISPATCH(FindSummitsKernel)(x, first, end, threshold, summits);
}

}  // namespace timbrel
#endif
