#include "models/training/network_training.h"

#include "base/random.h"
#include "models/heads/head_file.h"
#include "tests/support/matchers.h"

namespace timbrel {
namespace {

// Four instruments in the corners of a square. Opposite ones share a label, so no line parts the
// labels.
struct Corners {
  Corners(int count, uint64_t seed) : vectors(count, 8) {
    Random random(seed);
    for (int r = 0; r < count; ++r) {
      for (float& value : vectors.row(r)) value = 0.1F * random.Noise();
      instruments.push_back(r % 4);
      labels.push_back(r % 4 == 0 || r % 4 == 3 ? 0 : 1);
      vectors(r, 0) += r % 2 == 0 ? 0.6F : -0.6F;
      vectors(r, 1) += r % 4 < 2 ? 0.6F : -0.6F;
    }
  }
  absl::StatusOr<MlpEnsemble> Fit(int threads, const Progress& progress = {}) const {
    return FitNetwork(vectors, instruments, labels, {16, 1, threads, progress, 1000});
  }

  Matrix vectors;
  std::vector<int> instruments;
  std::vector<int> labels;
};

TEST(NetworkTrainingTest, LearnsLabelsOfSeveralInstrumentsAlikeOnAnyThreads) {
  const Corners seen(400, 1);
  const Corners unseen(100, 2);
  const MlpEnsemble network = UnpackNetwork(PackNetwork(seen.Fit(2).value()), 8, 2).value();
  std::vector<float> nearest;
  const Matrix sums = network.Apply(unseen.vectors, nearest);
  for (int r = 0; r < sums.rows(); ++r) {
    EXPECT_GT(sums(r, unseen.labels[r]), 0.9);
    EXPECT_NEAR(std::hypot(sums(r, 0), sums(r, 1)), 1, 1e-4);
    EXPECT_GT(nearest[r], 0.9);
  }
  EXPECT_TRUE(sums == seen.Fit(1)->Apply(unseen.vectors, nearest));
  network.Apply(Matrix(8, {0, 0, 3, -3, 3, -3, 3, -3}), nearest);
  EXPECT_LT(nearest[0], 0.9);
}

// The label says whether the first feature is near its mean.
TEST(NetworkTrainingTest, MagnitudesLetAFeatureCountOnBothSidesOfItsMean) {
  Matrix vectors(600, 1);
  std::vector<int> labels;
  for (int r = 0; r < vectors.rows(); ++r) {
    vectors(r, 0) = 1.2F * static_cast<float>(r % 3 - 1);
    labels.push_back(r % 3 == 1 ? 0 : 1);
  }
  const NetworkOptions options{
      .width = 8, .threads = 1, .max_vectors = 600, .takes_magnitudes = true};
  v1::Network stored = PackNetwork(FitNetwork(vectors, labels, labels, options).value());
  std::vector<float> nearest;
  const Matrix sums = UnpackNetwork(stored, 1, 2)->Apply(vectors, nearest);
  for (int r = 0; r < 3; ++r) EXPECT_GT(sums(r, labels[r]), 0.9);
  stored.clear_takes_magnitudes();
  EXPECT_THAT(UnpackNetwork(stored, 1, 2), FailsWith("network"));
}

TEST(NetworkTrainingTest, EndsWhenEnoughVectorsWereShown) {
  const Corners corners(25600, 1);
  const auto batches = [&](int64_t most_shown) {
    size_t count = 0;
    const Progress progress = [&](auto, auto, auto) {
      ++count;
      return absl::OkStatus();
    };
    const NetworkOptions options{.width = 4,
                                 .threads = 1,
                                 .progress = progress,
                                 .max_vectors = 25600,
                                 .max_shown_vectors = most_shown,
                                 .members = 1,
                                 .epochs = 6};
    EXPECT_TRUE(FitNetwork(corners.vectors, corners.instruments, corners.labels, options).ok());
    return count;
  };
  EXPECT_EQ(batches(1000000), 600);
  EXPECT_EQ(batches(128000), 500);
}

TEST(NetworkTrainingTest, CanBeCancelled) {
  EXPECT_THAT(
      Corners(40, 1).Fit(2, [](auto, auto, auto) { return absl::CancelledError("enough"); }),
      FailsWith("enough"));
}

}  // namespace
}  // namespace timbrel
