#include "models/training/reduced_set.h"

#include <cmath>

#include "tests/support/matchers.h"
#include "tests/support/stock_libsvm.h"

namespace timbrel {
namespace {

class ReducedSetTest : public testing::Test {
 protected:
  static constexpr int kDimensions = 8;

  TrainedSvm Train(float gamma) const {
    return *TrainSvm(vectors_, classes_, {.c = 1, .gamma = gamma});
  }

  // The root mean square gap between two SVMs' decisions on vectors that neither has seen.
  static double GapOnNewVectors(const TrainedSvm& a, const TrainedSvm& b, float gamma) {
    std::vector<int> classes;
    const Matrix queries = MakeClouds(300, kDimensions, 3, 2, classes);
    const auto decide = [&](const TrainedSvm& svm) {
      return KernelMachine(RbfKernel(svm.support_vectors.values(), kDimensions, gamma),
                           svm.machines)
          .Decide(queries)
          .values;
    };
    const Matrix of_a = decide(a);
    const Matrix of_b = decide(b);
    double sum = 0;
    for (size_t i = 0; i < of_a.values().size(); ++i)
      sum += std::pow(of_a.values()[i] - of_b.values()[i], 2);
    return std::sqrt(sum / static_cast<double>(of_a.values().size()));
  }

  std::vector<int> classes_;
  Matrix vectors_ = MakeClouds(1500, kDimensions, 3, 1, classes_);
};

TEST_F(ReducedSetTest, AWideKernelNeedsFewVectorsAndNoMoves) {
  const TrainedSvm svm = Train(0.1F);
  const ReducedSvm reduced = ReduceSvm(svm, vectors_, {.vectors_per_class = 24, .gamma = 0.1F});
  EXPECT_THAT(reduced.svm.class_sizes, testing::ElementsAre(24, 24, 24));
  EXPECT_LT(GapOnNewVectors(svm, reduced.svm, 0.1F), 0.02);
  // The machine of the first and the last class leaves the second's vectors alone.
  EXPECT_THAT(reduced.svm.machines[1].indices,
              testing::Each(testing::AnyOf(testing::Lt(24), testing::Ge(48))));
}

TEST_F(ReducedSetTest, MovingTheVectorsSuitsANarrowKernel) {
  const TrainedSvm svm = Train(1);
  ReductionOptions options{.vectors_per_class = 24, .gamma = 1};
  const double unmoved = GapOnNewVectors(svm, ReduceSvm(svm, vectors_, options).svm, 1);
  options.moves = 40;
  const ReducedSvm moved = ReduceSvm(svm, vectors_, options);
  const double gap = GapOnNewVectors(svm, moved.svm, 1);
  EXPECT_LT(gap, unmoved / 2);
  EXPECT_NEAR(moved.error, gap, gap / 2);
  options.threads = 3;
  EXPECT_EQ(ReduceSvm(svm, vectors_, options).svm.support_vectors, moved.svm.support_vectors);
}

TEST_F(ReducedSetTest, LeavesASmallSvmAsItIs) {
  const TrainedSvm svm = Train(1);
  const ReducedSvm reduced = ReduceSvm(svm, vectors_, {.vectors_per_class = 500, .gamma = 1});
  EXPECT_EQ(reduced.svm.support_vectors, svm.support_vectors);
  EXPECT_EQ(reduced.error, 0);
}

}  // namespace
}  // namespace timbrel
