#include "models/svm/kernel_machine.h"

#include <algorithm>
#include <functional>

#include "features/math/vector_math.h"

namespace timbrel {

KernelMachine::KernelMachine(RbfKernel support, std::vector<PairMachine> machines)
    : support_(std::move(support)) {
  for (PairMachine& machine : machines) machines_.push_back(LayOut(std::move(machine)));
}

KernelMachine::Layout KernelMachine::LayOut(PairMachine machine) {
  constexpr int64_t kMostPadding =
      4;  // A gathered value costs about as much as this many in a row.
  const std::vector<int32_t>& indices = machine.indices;
  if (indices.size() < 2 ||
      std::ranges::adjacent_find(indices, std::greater_equal()) != indices.end())
    return {.scattered = std::move(machine)};
  size_t split = 1;
  for (size_t i = 2; i < indices.size(); ++i) {
    if (indices[i] - indices[i - 1] > indices[split] - indices[split - 1]) split = i;
  }
  if (indices[split - 1] - indices[0] + indices.back() - indices[split] >
      kMostPadding * std::ssize(indices))
    return {.scattered = std::move(machine)};
  Layout layout{.scattered = {.rho = machine.rho}};
  for (const auto& [first, end] : {std::pair(size_t{0}, split), std::pair(split, indices.size())}) {
    Run run{indices[first], std::vector<float>(indices[end - 1] - indices[first] + 1)};
    for (size_t i = first; i < end; ++i)
      run.coefficients[indices[i] - run.first] = machine.coefficients[i];
    layout.runs.push_back(std::move(run));
  }
  return layout;
}

KernelMachine::Decisions KernelMachine::Decide(const Matrix& vectors) const {
  constexpr int kBatch = 18;  // Whole tiles of the kernel.
  Decisions decisions{Matrix(vectors.rows(), static_cast<int>(machines_.size())),
                      std::vector<float>(vectors.rows())};
  Matrix kernel(std::min(kBatch, vectors.rows()), support_.padded_size());
  for (int first = 0; first < vectors.rows(); first += kBatch) {
    const int count = std::min(kBatch, vectors.rows() - first);
    support_.Evaluate(vectors, first, count, kernel);
    for (int q = 0; q < count; ++q) decisions.nearest[first + q] = MaxOf(kernel.row(q));
    for (int m = 0; m < decisions.values.cols(); ++m) {
      const auto& [runs, scattered] = machines_[m];
      std::array<double, kBatch> sums;
      sums.fill(-scattered.rho);
      for (int q = 0; runs.empty() && q < count; ++q)
        sums[q] +=
            SparseDot(scattered.indices, scattered.coefficients.data(), kernel.row(q).data());
      for (const Run& run : runs)
        AddDenseDots(run.coefficients, &kernel(0, run.first), kernel.cols(),
                     std::span(sums).first(count));
      for (int q = 0; q < count; ++q) decisions.values(first + q, m) = static_cast<float>(sums[q]);
    }
  }
  return decisions;
}
}  // namespace timbrel
