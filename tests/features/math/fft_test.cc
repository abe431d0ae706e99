#include "features/math/fft.h"

#include <numbers>

#include "base/random.h"
#include "features/math/vector_math.h"
#include "tests/support/instruction_sets.h"
#include "tests/support/matchers.h"
#include "tests/support/signals.h"

namespace timbrel {
namespace {

TEST(RealFftTest, FollowsTheDefinitionThereAndBackAtAnyLength) {
  ForEachInstructionSet([] {
    for (const int size : {1, 2, 4, 6, 30, 34, 36, 66, 189, 256}) {
      const RealFft fft(size);
      RealFft::Buffer buffer(fft);
      Random random(size);
      for (float& sample : buffer.signal()) sample = random.Noise();
      const std::vector<float> signal(buffer.signal().begin(), buffer.signal().end());
      fft.Forward(buffer);
      ASSERT_TRUE(std::ranges::equal(buffer.signal(), signal));
      for (int k = 0; k < fft.num_bins(); ++k) {
        std::complex<double> sum;
        for (int n = 0; n < size; ++n)
          sum += std::polar(1.0, -2 * std::numbers::pi * k * n / size) * double{signal[n]};
        ASSERT_LT(std::abs(sum - std::complex<double>(buffer.spectrum()[k])), 1e-4)
            << size << ", bin " << k;
      }
      fft.Inverse(buffer);
      for (int n = 0; n < size; ++n)
        ASSERT_NEAR(buffer.signal()[n] / static_cast<float>(size), signal[n], 1e-5) << size;
    }
  });
}

TEST(MultiplyTest, FollowsTheDefinitionAtAnyShape) {
  ForEachInstructionSet([] {
    Random random(1);
    for (const int cols : {1, 3, 4, 9, 16, 17, 32, 40, 49}) {
      Matrix a(19, 5);
      Matrix b(5, cols);
      for (Matrix* matrix : {&a, &b}) {
        for (float& value : matrix->values()) value = random.Noise();
      }
      const Matrix product = Multiply(a, b);
      for (int r = 0; r < a.rows(); ++r) {
        for (int c = 0; c < cols; ++c) {
          float sum = 0;
          for (int k = 0; k < a.cols(); ++k) sum += a(r, k) * b(k, c);
          ASSERT_NEAR(product(r, c), sum, 1e-5) << cols;
        }
      }
    }
  });
}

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

}  // namespace
}  // namespace timbrel
