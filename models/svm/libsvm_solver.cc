#include "models/svm/libsvm_solver.h"

#include <libsvm/svm.h>

#include <algorithm>
#include <array>
#include <memory>
#include <mutex>

namespace timbrel {
LibsvmSolver::LibsvmSolver() = default;
LibsvmSolver::~LibsvmSolver() = default;

// Row i is "0:i+1" and then its kernel values. libsvm reads them by position alone.
void LibsvmSolver::PrecomputeKernel(const BinaryProblem& problem) {
  constexpr int kBatch = 16;
  const int size = problem.vectors.rows();
  const size_t stride = size + 1;
  if (size * stride > capacity_) {
    capacity_ = size * stride * 3 / 2;
    nodes_.reset();
    nodes_ = std::make_unique_for_overwrite<svm_node[]>(capacity_);
  }
  const RbfKernel kernel(problem.vectors.values(), problem.vectors.cols(), problem.gamma);
  Matrix values(kBatch, kernel.padded_size());
  for (int i = 0; i < size; ++i) {
    if (i % kBatch == 0) kernel.Evaluate(problem.vectors, i, std::min(kBatch, size - i), values);
    svm_node* row = &nodes_[i * stride];
    row[0] = {0, i + 1.0};
    const std::span<const float> source = values.row(i % kBatch);
    for (int j = 0; j < size; ++j) row[j + 1] = {j + 1, source[j]};
  }
}

PairMachine LibsvmSolver::Solve(const BinaryProblem& problem) {
  static std::once_flag silenced;
  std::call_once(silenced, [] { svm_set_print_string_function([](const char*) {}); });

  const int size = problem.vectors.rows();
  PrecomputeKernel(problem);
  std::vector<svm_node*> rows(size);
  std::vector<double> targets(size);
  for (int i = 0; i < size; ++i) {
    rows[i] = &nodes_[i * (size + size_t{1})];
    targets[i] = i < problem.num_positive ? 1 : -1;
  }
  std::array labels = {1, -1};
  std::array costs = {problem.positive_cost, problem.negative_cost};
  const svm_problem data{.l = size, .y = targets.data(), .x = rows.data()};
  const svm_parameter parameters{.svm_type = C_SVC,
                                 .kernel_type = PRECOMPUTED,
                                 .cache_size = 128,
                                 .eps = 1e-3,
                                 .C = 1,
                                 .nr_weight = 2,
                                 .weight_label = labels.data(),
                                 .weight = costs.data(),
                                 .shrinking = 1};
  const auto destroy = [](svm_model* model) { svm_free_and_destroy_model(&model); };
  const std::unique_ptr<svm_model, decltype(destroy)> model(svm_train(&data, &parameters));

  PairMachine machine{.rho = model->rho[0]};
  for (int i = 0; i < model->l; ++i) {
    machine.indices.push_back(model->sv_indices[i] - 1);
    machine.coefficients.push_back(static_cast<float>(model->sv_coef[0][i]));
  }
  return machine;
}

}  // namespace timbrel
