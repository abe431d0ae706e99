#include "tests/support/stock_libsvm.h"

#include <libsvm/svm.h>

#include <numeric>

#include "base/random.h"

namespace timbrel {
namespace {

std::vector<svm_node> ToNodes(std::span<const float> row) {
  std::vector<svm_node> nodes(row.size() + 1, {-1, 0});
  for (size_t i = 0; i < row.size(); ++i) nodes[i] = {static_cast<int>(i) + 1, row[i]};
  return nodes;
}

}  // namespace

struct StockLibsvm::State {
  Matrix vectors;
  std::vector<std::vector<svm_node>> nodes;
  svm_model* model = nullptr;
};

StockLibsvm::StockLibsvm(const Matrix& vectors, std::span<const int> classes, double c,
                         double gamma)
    : state_(std::make_unique<State>()) {
  state_->vectors = vectors;
  std::vector<svm_node*> rows(vectors.rows());
  for (int r = 0; r < vectors.rows(); ++r)
    rows[r] = state_->nodes.emplace_back(ToNodes(vectors.row(r))).data();
  std::vector<double> targets(classes.begin(), classes.end());
  const svm_problem problem{vectors.rows(), targets.data(), rows.data()};
  const svm_parameter parameters{.svm_type = C_SVC,
                                 .kernel_type = RBF,
                                 .gamma = gamma,
                                 .cache_size = 100,
                                 .eps = 1e-3,
                                 .C = c,
                                 .shrinking = 1};
  svm_set_print_string_function([](const char*) {});
  state_->model = svm_train(&problem, &parameters);
}

StockLibsvm::~StockLibsvm() { svm_free_and_destroy_model(&state_->model); }

Matrix StockLibsvm::Decide(const Matrix& vectors) const {
  std::vector<double> values(state_->model->nr_class * (state_->model->nr_class - 1) / 2);
  Matrix decisions;
  for (int r = 0; r < vectors.rows(); ++r) {
    svm_predict_values(state_->model, ToNodes(vectors.row(r)).data(), values.data());
    decisions.AppendRow(std::vector<float>(values.begin(), values.end()));
  }
  return decisions;
}

KernelMachine StockLibsvm::ToKernelMachine() const {
  const svm_model& model = *state_->model;
  std::vector<int> starts(model.nr_class + 1);
  std::partial_sum(model.nSV, model.nSV + model.nr_class, starts.begin() + 1);
  std::vector<PairMachine> machines;
  for (int a = 0; a < model.nr_class; ++a) {
    for (int b = a + 1; b < model.nr_class; ++b) {
      PairMachine machine{.rho = model.rho[machines.size()]};
      for (const auto& [own, column] : {std::pair(a, b - 1), std::pair(b, a)}) {
        for (int i = starts[own]; i < starts[own + 1]; ++i) {
          if (model.sv_coef[column][i] == 0) continue;
          machine.indices.push_back(i);
          machine.coefficients.push_back(static_cast<float>(model.sv_coef[column][i]));
        }
      }
      machines.push_back(machine);
    }
  }
  Matrix support;
  for (int i = 0; i < model.l; ++i) support.AppendRow(state_->vectors.row(model.sv_indices[i] - 1));
  return {RbfKernel(support.values(), support.cols(), static_cast<float>(model.param.gamma)),
          machines};
}

Matrix MakeClouds(int rows, int cols, int num_classes, uint64_t seed, std::vector<int>& classes) {
  Random random(seed);
  Matrix vectors(rows, cols);
  classes.resize(rows);
  for (int r = 0; r < rows; ++r) {
    classes[r] = r % num_classes;
    for (int c = 0; c < cols; ++c) {
      vectors(r, c) = (random.Noise() + (c % num_classes == classes[r] ? 1.0F : 0.0F)) /
                      std::sqrt(static_cast<float>(cols));
    }
  }
  return vectors;
}

}  // namespace timbrel
