#include <cmath>

#include "models/svm/svm_training.h"
#include "models/svm/voting.h"
#include "tests/support/instruction_sets.h"
#include "tests/support/matchers.h"
#include "tests/support/stock_libsvm.h"

namespace timbrel {
namespace {

float LargestGap(const Matrix& a, const Matrix& b) {
  float gap = a.values().size() == b.values().size() && !a.empty() ? 0 : INFINITY;
  for (size_t i = 0; i < a.values().size() && std::isfinite(gap); ++i)
    gap = std::max(std::abs(a.values()[i] - b.values()[i]), gap);
  return gap;
}

KernelMachine MachineOf(const TrainedSvm& svm) {
  return {RbfKernel(svm.support_vectors.values(), svm.support_vectors.cols(), 1), svm.machines};
}

TEST(KernelMachineTest, AgreesWithLibsvmOnEveryInstructionSet) {
  std::vector<int> classes;
  const Matrix vectors = MakeClouds(1500, 37, 5, 1, classes);
  const StockLibsvm stock(vectors, classes, 4, 1);
  const KernelMachine machine = stock.ToKernelMachine();
  ForEachInstructionSet([&] {
    for (const int rows : {1, 2, 3, 4, 39}) {
      const Matrix queries = MakeClouds(rows, 37, 5, 2, classes);
      EXPECT_LT(LargestGap(machine.Decide(queries).values, stock.Decide(queries)), 1e-4);
    }
  });
}

TEST(KernelMachineTest, TakesScatteredAndUnorderedIndices) {
  std::vector<int> classes;
  const Matrix vectors = MakeClouds(400, 5, 2, 1, classes);
  const RbfKernel support(vectors.values(), vectors.cols(), 1);
  Matrix kernel(1, support.padded_size());
  support.Evaluate(vectors, 0, 1, kernel);
  for (const int stride : {1, 3, 11, 399}) {
    PairMachine machine{.rho = 0.5};
    double expected = -machine.rho;
    for (int i = 0; i < 35; ++i) {
      machine.indices.push_back(i * stride % 400);
      machine.coefficients.push_back(static_cast<float>(i) - 10);
      expected += machine.coefficients.back() * kernel(0, machine.indices.back());
    }
    EXPECT_NEAR(KernelMachine(support, {machine}).Decide(vectors).values(0, 0), expected, 1e-4);
  }
}

TEST(SvmTrainingTest, WorkingSetsReachLibsvmsSolution) {
  std::vector<int> classes;
  const Matrix vectors = MakeClouds(3000, 24, 3, 1, classes);
  const TrainedSvm svm = *TrainSvm(vectors, classes, {.c = 4, .threads = 2});
  const StockLibsvm stock(vectors, classes, 4, 1);
  const Matrix queries = MakeClouds(100, 24, 3, 2, classes);
  EXPECT_EQ(svm.bounded_pairs, 0);
  EXPECT_LT(LargestGap(MachineOf(svm).Decide(queries).values, stock.Decide(queries)), 0.01);
}

TEST(SvmTrainingTest, SaysWhenTheBoundIsMet) {
  std::vector<int> classes;
  const Matrix vectors = MakeClouds(3000, 8, 2, 1, classes);
  const TrainedSvm svm = *TrainSvm(vectors, classes, {.max_working_set = 200});
  EXPECT_EQ(svm.bounded_pairs, 1);
  EXPECT_LE(svm.support_vectors.rows(), 200);
}

TEST(SvmTrainingTest, CanBeCancelled) {
  std::vector<int> classes;
  const Matrix vectors = MakeClouds(30, 4, 3, 1, classes);
  EXPECT_THAT(
      TrainSvm(vectors, classes, {}, [](auto, auto, auto) { return absl::CancelledError("stop"); }),
      FailsWith("stop"));
}

TEST(VotingTest, OneSureWindowOutweighsTwoUnsureOnes) {
  // The columns are the pairs (0,1), (0,2) and (1,2).
  const Matrix decisions(3, {0.1F, 0.2F, 1, 0.1F, 0.1F, 1, -2, -1, 1.5F});
  const std::vector all = {0, 1, 2};
  const Tally weighted = CountVotes(decisions, 3, all, true);
  EXPECT_EQ(weighted.winner, 1);
  EXPECT_FLOAT_EQ(weighted.ballots[2].weight, 3.5F);
  EXPECT_NEAR(weighted.share, 3.5 / 4, 1e-6);
  EXPECT_EQ(CountVotes(decisions, 3, all, false).winner, 0);
  EXPECT_EQ(CountVotes(decisions, 3, std::vector{0, 2}, true).winner, 2);
}

}  // namespace
}  // namespace timbrel
