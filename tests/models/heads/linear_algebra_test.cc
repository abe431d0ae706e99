#include "models/heads/linear_algebra.h"

#include "base/random.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

TEST(SolveSymmetricTest, SolvesSeveralPanelsAlikeOnAnyNumberOfThreads) {
  constexpr size_t kSize = 300;
  constexpr size_t kSides = 45;
  Random random(1);
  std::vector<double> a(kSize * kSize);
  for (size_t r = 0; r < kSize; ++r) {
    for (size_t c = 0; c < r; ++c) a[r * kSize + c] = a[c * kSize + r] = random.Uniform(-1, 1);
    a[r * kSize + r] = 40;
  }
  std::vector<double> b(kSides * kSize);
  for (double& value : b) value = random.Uniform(-1, 1);
  const std::vector<double> x = SolveSymmetricOnThreads(a, kSize, b, 3);
  EXPECT_EQ(x, SolveSymmetric(a, kSize, b));
  for (size_t i = 0; i < b.size(); ++i) {
    double sum = 0;
    for (size_t c = 0; c < kSize; ++c) sum += a[i % kSize * kSize + c] * x[i / kSize * kSize + c];
    ASSERT_NEAR(sum, b[i], 1e-10);
  }
}

}  // namespace
}  // namespace timbrel
