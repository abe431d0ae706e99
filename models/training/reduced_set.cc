#include "models/training/reduced_set.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "base/random.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"
#include "models/heads/linear_algebra.h"

namespace timbrel {
namespace {

// Draws the points at which the two SVMs must agree. Half lie near support vectors, where the
// boundaries are. The noise keeps the fit from learning single points by heart.
Matrix DrawProbes(const TrainedSvm& svm, const Matrix& vectors, int count, Random& random) {
  constexpr float kNoiseLength = 0.2F;
  const float deviation = kNoiseLength / std::sqrt(static_cast<float>(vectors.cols()));
  Matrix probes;
  for (int i = 0; i < count; ++i) {
    const Matrix& source = i % 2 == 0 ? vectors : svm.support_vectors;
    probes.AppendRow(source.row(random.Below(source.rows())));
    for (float& value : probes.row(i)) value += deviation * random.Noise();
  }
  return probes;
}

// Keeps a draw of each class's support vectors. Each machine gets all those of its two classes, and
// no coefficients yet.
TrainedSvm DrawVectors(const TrainedSvm& svm, int per_class, Random& random) {
  TrainedSvm drawn{.bounded_pairs = svm.bounded_pairs};
  std::vector<std::vector<int32_t>> members;
  int first = 0;
  for (const int size : svm.class_sizes) {
    std::vector<int> rows(size);
    std::iota(rows.begin(), rows.end(), first);
    random.Shuffle(rows);
    first += size;
    members.emplace_back();
    drawn.class_sizes.push_back(std::min(size, per_class));
    for (const int row : std::span(rows).first(drawn.class_sizes.back())) {
      members.back().push_back(drawn.support_vectors.rows());
      drawn.support_vectors.AppendRow(svm.support_vectors.row(row));
    }
  }
  for (size_t a = 0; a < members.size(); ++a) {
    for (size_t b = a + 1; b < members.size(); ++b) {
      std::vector<int32_t>& indices = drawn.machines.emplace_back(PairMachine{members[a]}).indices;
      indices.insert(indices.end(), members[b].begin(), members[b].end());
    }
  }
  return drawn;
}

Matrix DecisionsOf(const TrainedSvm& svm, float gamma, const Matrix& probes) {
  const Matrix& support = svm.support_vectors;
  return KernelMachine(RbfKernel(support.values(), support.cols(), gamma), svm.machines)
      .Decide(probes)
      .values;
}

// A row for each probe, and a column for each of the SVM's vectors; further columns hold 0.
Matrix KernelValues(const TrainedSvm& svm, float gamma, const Matrix& probes) {
  const RbfKernel kernel(svm.support_vectors.values(), probes.cols(), gamma);
  Matrix values(probes.rows(), kernel.padded_size());
  kernel.Evaluate(probes, 0, probes.rows(), values);
  return values;
}

// Gives each machine the coefficients and the offset whose decisions come closest to its column of
// `targets`.
void FitCoefficients(const Matrix& kernel, const Matrix& targets, int threads, TrainedSvm& svm) {
  // Keeps the coefficients small enough for their sum in floats to stay exact.
  constexpr double kRidge = 1e-7;
  Matrix both(kernel.rows(), kernel.cols() + targets.cols());
  for (int r = 0; r < both.rows(); ++r)
    std::ranges::copy(targets.row(r), std::ranges::copy(kernel.row(r), both.row(r).begin()).out);
  const std::vector<float> means = MeanRow(both);
  for (int r = 0; r < both.rows(); ++r) AddScaled(means.data(), -1, both.row(r));
  ScatterSum scatter(both.cols());
  scatter.Add(both, threads);
  const std::vector<double> sums = std::move(scatter).Take();
  const auto covariance = [&](size_t a, size_t b) {
    return sums[a * both.cols() + b] / both.rows();
  };

  size_t target = kernel.cols();
  for (PairMachine& machine : svm.machines) {
    std::vector<double> gram;
    std::vector<double> right;
    for (const int a : machine.indices) {
      for (const int b : machine.indices) gram.push_back(covariance(a, b) + (a == b ? kRidge : 0));
      right.push_back(covariance(a, target));
    }
    const std::vector<double> solution =
        SolveSymmetric(std::move(gram), static_cast<int>(machine.indices.size()), std::move(right));
    machine.coefficients.assign(solution.begin(), solution.end());
    machine.rho = -means[target++];
    for (size_t i = 0; i < solution.size(); ++i)
      machine.rho += solution[i] * means[machine.indices[i]];
  }
}

// The gradient of the squared `errors` by each vector z, but for a constant factor. It is the sum
// over the probes x and the machines of error * coefficient * kernel * (x - z).
Matrix GradientOfVectors(const TrainedSvm& svm, const Matrix& probes, const Matrix& kernel,
                         const Matrix& errors) {
  Matrix coefficients(errors.cols(), kernel.cols());
  for (int m = 0; m < coefficients.rows(); ++m) {
    const PairMachine& machine = svm.machines[m];
    for (size_t i = 0; i < machine.indices.size(); ++i)
      coefficients(m, machine.indices[i]) = machine.coefficients[i];
  }
  Matrix pulls = Multiply(errors, coefficients);
  MultiplyElements(pulls.values().data(), kernel.values().data(), pulls.values());
  pulls = Transposed(pulls);
  Matrix gradient = Multiply(pulls, probes);
  for (int v = 0; v < svm.support_vectors.rows(); ++v)
    AddScaled(svm.support_vectors.row(v).data(), -SumOf(pulls.row(v)), gradient.row(v));
  return gradient;
}

}  // namespace

ReducedSvm ReduceSvm(const TrainedSvm& svm, const Matrix& vectors,
                     const ReductionOptions& options) {
  constexpr int kProbesPerVector = 32;
  constexpr float kFirstMoveLength = 0.1F;  // In widths of the kernel; later moves are shorter.
  Random random(options.seed);
  TrainedSvm reduced = DrawVectors(svm, options.vectors_per_class, random);
  const int size = reduced.support_vectors.rows();
  if (2 * size > svm.support_vectors.rows()) return {svm};

  const std::span<float> positions = reduced.support_vectors.values();
  std::vector<float> means(positions.size());
  std::vector<float> squares(positions.size());
  const float first_rate =
      kFirstMoveLength / std::sqrt(options.gamma * static_cast<float>(vectors.cols()));
  for (int left = options.moves;; --left) {
    const Matrix probes = DrawProbes(svm, vectors, kProbesPerVector * size, random);
    const Matrix targets = DecisionsOf(svm, options.gamma, probes);
    const Matrix kernel = KernelValues(reduced, options.gamma, probes);
    FitCoefficients(kernel, targets, options.threads, reduced);
    Matrix errors = DecisionsOf(reduced, options.gamma, probes);
    const std::span<float> all = errors.values();
    AddScaled(targets.values().data(), -1, all);
    if (left == 0)
      return {std::move(reduced), std::sqrt(DotOf(all, all) / static_cast<double>(all.size()))};
    TakeAdamStep(
        {.mean_step = 0.1F,
         .square_step = 0.01F,
         .kept = 1,
         .rate = first_rate * static_cast<float>(left) / static_cast<float>(options.moves)},
        GradientOfVectors(reduced, probes, kernel, errors).values().data(), means.data(),
        squares.data(), positions);
  }
}

}  // namespace timbrel
