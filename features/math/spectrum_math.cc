#include "features/math/spectrum_math.h"

#include <algorithm>

// Highway compiles this file once for each instruction set.
// clang-format off
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "features/math/spectrum_math.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

// clang-format on

HWY_BEFORE_NAMESPACE();
namespace timbrel::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Floats = hn::CappedTag<float, 16>;
constexpr Floats kFloats;

template <typename Tag>
HWY_INLINE void PowerOfMirroredBinsWith(Tag tag, const float* parts, std::span<const float> turns,
                                        std::span<float> power) {
  const size_t lanes = hn::Lanes(tag);
  const size_t top = power.size() - 1;
  const size_t last = top / 2 + 1 - lanes;  // The last vector overlaps the one before.
  const auto quarter = hn::Set(tag, 0.25F);
  const auto norm = [&](auto re, auto im)
                        HWY_ATTR { return hn::Mul(quarter, hn::MulAdd(re, re, hn::Mul(im, im))); };
  for (size_t next = 1; next < last + lanes; next += lanes) {
    const size_t low = std::min(next, last);
    const size_t high = top - low - (lanes - 1);
    hn::Vec<Tag> a_re;
    hn::Vec<Tag> a_im;
    hn::Vec<Tag> b_re;
    hn::Vec<Tag> b_im;
    hn::LoadInterleaved2(tag, parts + 2 * low, a_re, a_im);
    hn::LoadInterleaved2(tag, parts + 2 * high, b_re, b_im);
    b_re = hn::Reverse(tag, b_re);
    b_im = hn::Reverse(tag, b_im);
    const auto turn_re = hn::LoadU(tag, &turns[low]);
    const auto turn_im = hn::LoadU(tag, &turns[turns.size() / 2 + low]);
    const auto sum_re = hn::Add(a_re, b_re);
    const auto sum_im = hn::Sub(a_im, b_im);
    const auto gap_re = hn::Sub(a_re, b_re);
    const auto gap_im = hn::Add(a_im, b_im);
    const auto turned_re = hn::NegMulAdd(turn_im, gap_im, hn::Mul(turn_re, gap_re));
    const auto turned_im = hn::MulAdd(turn_im, gap_re, hn::Mul(turn_re, gap_im));
    hn::StoreU(norm(hn::Add(sum_re, turned_re), hn::Add(sum_im, turned_im)), tag, &power[low]);
    hn::StoreU(hn::Reverse(tag, norm(hn::Sub(sum_re, turned_re), hn::Sub(sum_im, turned_im))), tag,
               &power[high]);
  }
}

void PowerOfMirroredBinsKernel(const float* parts, std::span<const float> turns,
                               std::span<float> power) {
  if (power.size() > 2 * hn::Lanes(kFloats)) {
    PowerOfMirroredBinsWith(kFloats, parts, turns, power);
  } else if (power.size() > 2) {
    PowerOfMirroredBinsWith(hn::CappedTag<float, 1>(), parts, turns, power);
  }
}

SpectrumSums StepMagnitudesKernel(const float* power, float noise, std::span<float> magnitude) {
  const size_t lanes = hn::Lanes(kFloats);
  hn::Vec<Floats> sums[5];
  for (auto& sum : sums) sum = hn::Zero(kFloats);
  const auto add = [&](auto bins, auto p, auto before) HWY_ATTR {
    const auto m = hn::Max(hn::Zero(kFloats), hn::Sub(hn::Sqrt(p), hn::Set(kFloats, noise)));
    sums[0] = hn::Add(sums[0], m);
    sums[1] = hn::MulAdd(bins, m, sums[1]);
    sums[2] = hn::Add(sums[2], p);
    sums[3] = hn::MulAdd(bins, p, sums[3]);
    sums[4] = hn::MulAdd(hn::Sub(m, before), hn::Sub(m, before), sums[4]);
    return m;
  };
  // The last vector overlaps the one before, so its first lanes are masked out.
  const size_t last = magnitude.size() - lanes;
  const auto overlap = hn::FirstN(kFloats, (lanes - magnitude.size() % lanes) % lanes);
  const auto tail = add(hn::Iota(kFloats, static_cast<float>(last)),
                        hn::IfThenZeroElse(overlap, hn::LoadU(kFloats, power + last)),
                        hn::IfThenZeroElse(overlap, hn::LoadU(kFloats, &magnitude[last])));
  auto bins = hn::Iota(kFloats, 0);
  for (size_t k = 0; k < last; k += lanes) {
    hn::StoreU(add(bins, hn::LoadU(kFloats, power + k), hn::LoadU(kFloats, &magnitude[k])), kFloats,
               &magnitude[k]);
    bins = hn::Add(bins, hn::Set(kFloats, static_cast<float>(lanes)));
  }
  hn::StoreU(hn::IfThenElse(overlap, hn::LoadU(kFloats, &magnitude[last]), tail), kFloats,
             &magnitude[last]);
  const auto total = [&](int i) HWY_ATTR { return hn::GetLane(hn::SumOfLanes(kFloats, sums[i])); };
  return {total(0), total(1), total(2), total(3), total(4)};
}

// A long range ends with a whole vector, and a short one is a part of one.
HWY_INLINE int StartOfLastVector(BinRange range) {
  return std::max(range.first, range.last + 1 - static_cast<int>(hn::Lanes(kFloats)));
}

HWY_INLINE bool HasRoomForVector(std::span<const float> spectrum, BinRange range) {
  return range.first + hn::Lanes(kFloats) <= spectrum.size();
}

// In every lane.
HWY_INLINE hn::Vec<Floats> TopOfRange(const float* spectrum, BinRange range) {
  const int end = StartOfLastVector(range);
  auto top = hn::IfThenElse(hn::FirstN(kFloats, range.last + 1 - end),
                            hn::LoadU(kFloats, spectrum + end), hn::Set(kFloats, spectrum[end]));
  for (int k = range.first; k < end; k += static_cast<int>(hn::Lanes(kFloats)))
    top = hn::Max(top, hn::LoadU(kFloats, spectrum + k));
  return hn::MaxOfLanes(kFloats, top);
}

void MaxInRangesKernel(std::span<const float> spectrum, std::span<const BinRange> ranges,
                       float* tops) {
  constexpr int kLeastVectorRange = 3;
  for (const BinRange range : ranges) {
    *tops++ = range.last - range.first + 1 >= kLeastVectorRange && HasRoomForVector(spectrum, range)
                  ? hn::GetLane(TopOfRange(spectrum.data(), range))
                  : *std::max_element(&spectrum[range.first], &spectrum[range.last] + 1);
  }
}

void FindHighestBinsKernel(std::span<const float> spectrum, std::span<const BinRange> ranges,
                           int* bins) {
  const int lanes = static_cast<int>(hn::Lanes(kFloats));
  for (const BinRange range : ranges) {
    if (!HasRoomForVector(spectrum, range)) {
      *bins++ = static_cast<int>(
          std::max_element(&spectrum[range.first], &spectrum[range.last] + 1) - spectrum.data());
      continue;
    }
    const int end = StartOfLastVector(range);
    const auto top = TopOfRange(spectrum.data(), range);
    const auto find = [&](int k) HWY_ATTR {
      return static_cast<int>(
          hn::FindFirstTrue(kFloats, hn::Eq(top, hn::LoadU(kFloats, &spectrum[k]))));
    };
    int k = range.first;
    while (k < end && find(k) < 0) k += lanes;
    k = std::min(k, end);
    *bins++ = k + std::max(0, find(k));
  }
}

}  // namespace timbrel::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace timbrel {

HWY_EXPORT(PowerOfMirroredBinsKernel);
HWY_EXPORT(StepMagnitudesKernel);
HWY_EXPORT(MaxInRangesKernel);
HWY_EXPORT(FindHighestBinsKernel);

void PowerOfMirroredBins(const std::complex<float>* bins, std::span<const float> turns,
                         std::span<float> power) {
  HWY_DYNAMIC_DISPATCH(PowerOfMirroredBinsKernel)
  (reinterpret_cast<const float*>(bins), turns, power);
}

SpectrumSums StepMagnitudes(const float* power, float noise, std::span<float> magnitude) {
  return HWY_DYNAMIC_DISPATCH(StepMagnitudesKernel)(power, noise, magnitude);
}

void MaxInRanges(std::span<const float> spectrum, std::span<const BinRange> ranges, float* tops) {
  HWY_DYNAMIC_DISPATCH(MaxInRangesKernel)(spectrum, ranges, tops);
}

void FindHighestBins(std::span<const float> spectrum, std::span<const BinRange> ranges, int* bins) {
  HWY_DYNAMIC_DISPATCH(FindHighestBinsKernel)(spectrum, ranges, bins);
}

}  // namespace timbrel
#endif
