#include "features/math/vector_math.h"

#include <cmath>
#include <numeric>

#include "tests/support/instruction_sets.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(VectorMathTest, SumsAndElementsFollowTheirDefinitionsAtAnyLength) {
  ForEachInstructionSet([] {
    for (const int size : {0, 1, 15, 16, 33, 100}) {
      const Samples a = WhiteNoise(1, 1, 1);
      const Samples b = WhiteNoise(1, 1, 2);
      Samples least(size);
      LeastOf(a.data(), b.data(), least);
      AddScaled(a.data(), 2, least);
      double dot = 0;
      double excess = 0;
      for (int i = 0; i < size; ++i) {
        EXPECT_NEAR(least[i], std::min(a[i], b[i]) + 2 * a[i], 1e-5);
        dot += a[i] * b[i];
        excess += a[i] * std::max(0.0F, b[i] - (a[i + 1] + b[i + 1]) / 2);
      }
      EXPECT_NEAR(DotOf(std::span(a).first(size), b), dot, 1e-4);
      EXPECT_NEAR(WeightedExcess(std::span(a).first(size), b.data(), &a[1], &b[1]), excess, 1e-4);
    }
  });
}

TEST(VectorMathTest, ReductionsAndMapsFollowTheirDefinitionsAtAnyLength) {
  ForEachInstructionSet([] {
    for (const int size : {1, 3, 8, 15, 16, 33, 64, 100}) {
      Samples x = WhiteNoise(1, 1);
      x.resize(size);
      EXPECT_EQ(MaxOf(x), std::ranges::max(x));
      EXPECT_NEAR(SumOf(x), std::accumulate(x.begin(), x.end(), 0.0), 1e-4);
      Samples powers = x;
      Exponentials(powers, 5, -6);
      Samples levels(size);
      DecibelsOf(powers.data(), 1e-9F, levels);
      Samples values(size, 4);
      Samples means(size, 1);
      Samples squares(size, 2);
      TakeAdamStep({.mean_step = 0.5F, .square_step = 0.25F, .kept = 0.75F, .rate = 2}, x.data(),
                   means.data(), squares.data(), values);
      for (int i = 0; i < size; ++i) {
        EXPECT_NEAR(std::log(powers[i]), std::max(x[i] - 5, -6.0F), 1e-5);
        EXPECT_NEAR(levels[i], 10 * std::log10(powers[i]), 1e-4);
        EXPECT_NEAR(means[i], (1 + x[i]) / 2, 1e-5);
        EXPECT_NEAR(squares[i], 1.5 + x[i] * x[i] / 4, 1e-5);
        EXPECT_NEAR(values[i], 3 - 2 * means[i] / std::sqrt(squares[i]), 1e-5);
      }
    }
  });
}

}  // namespace
}  // namespace timbrel
