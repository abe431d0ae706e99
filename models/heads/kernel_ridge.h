#ifndef TIMBREL_MODELS_HEADS_KERNEL_RIDGE_H_
#define TIMBREL_MODELS_HEADS_KERNEL_RIDGE_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "base/parallel.h"
#include "features/math/matrix.h"
#include "models/svm/rbf_kernel.h"

namespace timbrel {

// Scores how much a vector is like each instrument, by kernel ridge regression, and sums the scores
// by label. The SVM then works on those sums. This helps because a family such as "strings" holds
// instruments that have nothing in common, and some have far more data than others.
struct KernelRidgeScorer {
  // Scores under this are taken for noise, of which a label with many instruments would collect
  // most.
  static constexpr float kFloor = 0.03F;
  // The default bound on the vectors that are fitted: a few thousand centres have little use for
  // more.
  static constexpr int64_t kMaxFittedVectors = 60000;

  Matrix centres;
  float gamma = 1;
  Matrix weights;  // A row a centre, a column an instrument.
  Matrix totals;   // A row an instrument, a column a label.
  // If positive, the sums are divided by their length plus this. An instrument that was never heard
  // scores low everywhere, and would otherwise land among whatever was fitted worst.
  float length_offset = 0;
};

// A KernelRidgeScorer in the layout that runs fastest. Immutable, so one instance serves every
// thread.
class KernelRidgeEvaluator {
 public:
  explicit KernelRidgeEvaluator(const KernelRidgeScorer& map);

  // A column a label. `nearest` receives each vector's kernel value with its nearest centre.
  Matrix Apply(const Matrix& vectors, std::vector<float>& nearest) const {
    return Total(Score(vectors, nearest));
  }

  // The two steps of Apply(). Between them, a column is an instrument.
  Matrix Score(const Matrix& vectors, std::vector<float>& nearest) const;
  Matrix Total(const Matrix& scores) const;

 private:
  RbfKernel kernel_;
  Matrix weights_;  // A row an instrument.
  Matrix totals_;
  float length_offset_;
};

struct KernelRidgeOptions {
  int num_centres;
  uint64_t seed;
  int threads;
  Progress progress;
  // At most this many vectors are fitted, drawn by the seed.
  int64_t max_vectors = KernelRidgeScorer::kMaxFittedVectors;
};

// `vectors` have a total variance of 1, and their images a length under 1. `instruments` and
// `labels` are numbered from 0, and each instrument belongs to one label.
absl::StatusOr<KernelRidgeScorer> FitKernelRidge(const Matrix& vectors,
                                                 std::span<const int> instruments,
                                                 std::span<const int> labels,
                                                 const KernelRidgeOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_KERNEL_RIDGE_H_
