#include "features/math/fft.h"

#include <numbers>

#include "base/random.h"
#include "features/math/vector_math.h"
#include "tests/support/instruction_sets.h"
#include "tests/support/matchers.h"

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

}  // namespace
}  // namespace timbrel
