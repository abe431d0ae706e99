#include "features/math/fft.h"

#include <numbers>

#include "base/random.h"
#include "features/math/products.h"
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

TEST(RealFftTest, GivesTheSamePowerInOneStepAsInTwo) {
  ForEachInstructionSet([] {
    for (const int size : {1, 2, 4, 6, 30, 32, 34, 36, 64, 66, 70, 189, 1024}) {
      const RealFft fft(size);
      RealFft::Buffer buffer(fft);
      std::copy_n(WhiteNoise(1, 1).begin(), size, buffer.signal().begin());
      Samples direct(fft.num_bins(), -1);
      fft.ForwardPower(buffer, direct);
      Samples expected(fft.num_bins());
      fft.Forward(buffer);
      buffer.Power(expected);
      for (int k = 0; k < fft.num_bins(); ++k)
        ASSERT_NEAR(direct[k], expected[k], 1e-4 * (1 + expected[k])) << size << ", bin " << k;
    }
  });
}

}  // namespace
}  // namespace timbrel
