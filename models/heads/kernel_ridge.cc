#include "models/heads/kernel_ridge.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/random.h"
#include "base/status_macros.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "models/heads/linear_algebra.h"

namespace timbrel {
namespace {

constexpr double kRidge = 0.3;
constexpr double kJitter = 0.01;  // Keeps the equations solvable where centres coincide.

constexpr float kLengthOffset = 0.05F;

constexpr int kChunkRows = 2048;

Matrix KernelRows(const RbfKernel& kernel, const Matrix& vectors, int first, int count) {
  Matrix values(count, kernel.padded_size());
  kernel.Evaluate(vectors, first, count, values);
  return values;
}

// Nystroem's approximation: (P'P + ridge K) weights = P'Y, where P holds the kernel values of the
// vectors with the centres, K those of the centres with themselves, and Y marks the instruments.
absl::StatusOr<Matrix> SolveRidge(const Matrix& vectors, std::span<const int> instruments,
                                  int num_instruments, const KernelRidgeScorer& map,
                                  const KernelRidgeOptions& options) {
  const RbfKernel kernel(map.centres.values(), map.centres.cols(), map.gamma);
  const int size = kernel.size();
  std::vector<double> counts(num_instruments);
  for (const int instrument : instruments) ++counts[instrument];
  ScatterSum normal(size);
  Matrix targets(num_instruments, size);
  // An instrument's total weight is the root of its number of vectors, which lies between weighing
  // all vectors alike and weighing all instruments alike.
  const auto root_weight = [&](int row) {
    return static_cast<float>(
        std::pow(counts[instruments[row]] * num_instruments / vectors.rows(), -0.25));
  };
  for (int first = 0; first < vectors.rows(); first += kChunkRows) {
    if (options.progress) TIMBREL_RETURN_IF_ERROR(options.progress("", first, vectors.rows()));
    Matrix values(std::min(kChunkRows, vectors.rows() - first), kernel.padded_size());
    constexpr int kTaskRows = 48;
    TIMBREL_RETURN_IF_ERROR(
        ParallelFor((values.rows() + kTaskRows - 1) / kTaskRows, options.threads, [&](size_t task) {
          const int top = static_cast<int>(task) * kTaskRows;
          const Matrix part =
              KernelRows(kernel, vectors, first + top, std::min(kTaskRows, values.rows() - top));
          for (int r = 0; r < part.rows(); ++r)
            AddScaled(part.row(r).data(), root_weight(first + top + r), values.row(top + r));
          return absl::OkStatus();
        }));
    for (int r = 0; r < values.rows(); ++r)
      AddScaled(values.row(r).data(), root_weight(first + r), targets.row(instruments[first + r]));
    normal.Add(values, options.threads);
  }
  std::vector<double> equations = std::move(normal).Take();
  const Matrix among_centres = KernelRows(kernel, map.centres, 0, size);
  for (int r = 0; r < size; ++r) {
    for (int c = 0; c < size; ++c)
      equations[static_cast<size_t>(r) * size + c] +=
          kRidge * among_centres(r, c) + (r == c ? kJitter : 0);
  }
  const std::vector<double> solution =
      SolveSymmetricOnThreads(std::move(equations), size,
                              {targets.values().begin(), targets.values().end()}, options.threads);
  Matrix weights(size, num_instruments);
  for (int c = 0; c < size; ++c) {
    for (int instrument = 0; instrument < num_instruments; ++instrument)
      weights(c, instrument) =
          static_cast<float>(solution[static_cast<size_t>(instrument) * size + c]);
  }
  return weights;
}

}  // namespace

KernelRidgeEvaluator::KernelRidgeEvaluator(const KernelRidgeScorer& map)
    : kernel_(map.centres.values(), map.centres.cols(), map.gamma),
      weights_(map.weights.cols(), map.weights.rows()),
      totals_(map.totals),
      length_offset_(map.length_offset) {
  for (int instrument = 0; instrument < weights_.rows(); ++instrument) {
    for (int centre = 0; centre < weights_.cols(); ++centre)
      weights_(instrument, centre) = map.weights(centre, instrument);
  }
}

Matrix KernelRidgeEvaluator::Score(const Matrix& vectors, std::vector<float>& nearest) const {
  constexpr int kBatch = 32;
  Matrix scores;
  nearest.clear();
  for (int first = 0; first < vectors.rows(); first += kBatch) {
    const Matrix values =
        KernelRows(kernel_, vectors, first, std::min(kBatch, vectors.rows() - first));
    const Matrix batch = MultiplyByTransposed(values, weights_);
    for (int r = 0; r < batch.rows(); ++r) {
      nearest.push_back(MaxOf(values.row(r)));
      scores.AppendRow(batch.row(r));
    }
  }
  for (float& score : scores.values())
    score = std::clamp(score - KernelRidgeScorer::kFloor, 0.0F, 2.0F);
  return scores;
}

Matrix KernelRidgeEvaluator::Total(const Matrix& scores) const {
  Matrix sums = Multiply(scores, totals_);
  for (int r = 0; length_offset_ > 0 && r < sums.rows(); ++r) {
    const std::span<float> row = sums.row(r);
    const float length = std::sqrt(std::inner_product(row.begin(), row.end(), row.begin(), 0.0F));
    for (float& sum : row) sum /= length + length_offset_;
  }
  return sums;
}

absl::StatusOr<KernelRidgeScorer> FitKernelRidge(const Matrix& vectors,
                                                 std::span<const int> instruments,
                                                 std::span<const int> labels,
                                                 const KernelRidgeOptions& options) {
  std::vector<int> rows(vectors.rows());
  std::iota(rows.begin(), rows.end(), 0);
  Random(options.seed).Shuffle(rows);
  rows.resize(std::min<size_t>(rows.size(), options.max_vectors));
  std::vector<int> drawn_instruments;
  for (const int row : rows) drawn_instruments.push_back(instruments[row]);

  const int num_instruments = std::ranges::max(instruments) + 1;
  KernelRidgeScorer map{.centres = vectors.SelectRows(std::span(rows).first(
                            std::min<size_t>(rows.size(), options.num_centres))),
                        .totals = Matrix(num_instruments, std::ranges::max(labels) + 1),
                        .length_offset = kLengthOffset};
  TIMBREL_ASSIGN_OR_RETURN(map.weights, SolveRidge(vectors.SelectRows(rows), drawn_instruments,
                                                   num_instruments, map, options));
  for (size_t i = 0; i < instruments.size(); ++i) map.totals(instruments[i], labels[i]) = 1;
  return map;
}

}  // namespace timbrel
