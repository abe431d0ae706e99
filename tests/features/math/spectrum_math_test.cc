#include "features/math/spectrum_math.h"

#include <cmath>

#include "tests/support/instruction_sets.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(SpectrumMathTest, FindsTheFirstHighestBinOfEveryRange) {
  Samples spectrum = WhiteNoise(1, 1);
  spectrum.resize(50);
  for (float& value : spectrum) value = std::round(2 * value) - 3;  // With ties, and negative.
  std::vector<BinRange> ranges;
  for (int first = 0; first < std::ssize(spectrum); ++first) {
    for (int last = first; last < std::ssize(spectrum); ++last) ranges.push_back({first, last});
  }
  ForEachInstructionSet([&] {
    std::vector<int> bins(ranges.size());
    Samples tops(ranges.size());
    FindHighestBins(spectrum, ranges, bins.data());
    MaxInRanges(spectrum, ranges, tops.data());
    for (size_t i = 0; i < ranges.size(); ++i) {
      const auto top = std::max_element(spectrum.begin() + ranges[i].first,
                                        spectrum.begin() + ranges[i].last + 1);
      ASSERT_EQ(bins[i], top - spectrum.begin()) << ranges[i].first << " " << ranges[i].last;
      ASSERT_EQ(tops[i], *top);
    }
  });
}

TEST(SpectrumMathTest, SumsEachBinOnce) {
  ForEachInstructionSet([] {
    for (const int size : {16, 21, 32, 47}) {
      const Samples power(size, 9);
      Samples magnitude(size, 5);
      const SpectrumSums sums = StepMagnitudes(power.data(), 1, magnitude);
      const int sum_of_bins = size * (size - 1) / 2;
      EXPECT_EQ(magnitude, Samples(size, 2));
      EXPECT_EQ(sums.magnitude, 2 * size);
      EXPECT_EQ(sums.magnitude_moment, 2 * sum_of_bins);
      EXPECT_EQ(sums.power, 9 * size);
      EXPECT_EQ(sums.power_moment, 9 * sum_of_bins);
      EXPECT_EQ(sums.change, 9 * size);
    }
  });
}

}  // namespace
}  // namespace timbrel
