#include "models/kernel_machine.h"

#include <algorithm>

#include "features/vector_math.h"

namespace timbrel {

KernelMachine::Decisions KernelMachine::Decide(const Matrix& vectors) const {
  constexpr int kBatch = 16;
  Decisions decisions{Matrix(vectors.rows(), static_cast<int>(machines_.size())),
                      std::vector<float>(vectors.rows())};
  Matrix kernel(std::min(kBatch, vectors.rows()), support_.padded_size());
  for (int first = 0; first < vectors.rows(); first += kBatch) {
    const int count = std::min(kBatch, vectors.rows() - first);
    support_.Evaluate(vectors, first, count, kernel);
    for (int q = 0; q < count; ++q) {
      decisions.nearest[first + q] = MaxOf(kernel.row(q));
      for (int m = 0; m < decisions.values.cols(); ++m) {
        const PairMachine& machine = machines_[m];
        decisions.values(first + q, m) = static_cast<float>(
            SparseDot(machine.indices, machine.coefficients.data(), kernel.row(q).data()) -
            machine.rho);
      }
    }
  }
  return decisions;
}

}  // namespace timbrel
