#ifndef TIMBREL_FEATURES_MATH_SPECTRUM_MATH_H_
#define TIMBREL_FEATURES_MATH_SPECTRUM_MATH_H_

#include <complex>
#include <span>

// Steps that run on every frame's spectrum, each in one pass on the widest vectors that the
// processor has.
namespace timbrel {

// The squared magnitudes that CombineMirroredBins() would lead to with a gain of a half, for all
// but the two end bins. `turns` holds the real parts, and then as many imaginary ones.
void PowerOfMirroredBins(const std::complex<float>* bins, std::span<const float> turns,
                         std::span<float> power);

// Of magnitudes m[k] and powers p[k] in the bins k.
struct SpectrumSums {
  float magnitude;         // The sum of m,
  float magnitude_moment;  // of k m,
  float power;             // of p,
  float power_moment;      // of k p,
  float change;            // and of the squares of m's changes.
};

// Replaces `magnitude`, which is of the frame before, by max(0, sqrt(power) - noise). There must be
// at least 16 bins.
SpectrumSums StepMagnitudes(const float* power, float noise, std::span<float> magnitude);

struct BinRange {
  int first;
  int last;
};

// The highest value of `spectrum` in each range.
void MaxInRanges(std::span<const float> spectrum, std::span<const BinRange> ranges, float* tops);

// For each range, the first bin at which `spectrum` is highest within it.
void FindHighestBins(std::span<const float> spectrum, std::span<const BinRange> ranges, int* bins);

}  // namespace timbrel

#endif  // TIMBREL_FEATURES_MATH_SPECTRUM_MATH_H_
