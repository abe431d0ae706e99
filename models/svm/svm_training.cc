#include "models/svm/svm_training.h"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "base/random.h"
#include "base/status_macros.h"
#include "models/svm/libsvm_solver.h"

namespace timbrel {
namespace {

constexpr size_t kFirstSetPerClass = 250;
constexpr int kMaxRounds = 25;
// A vector outside the working set must have this margin for the solution to be the exact one.
constexpr float kRequiredMargin = 0.995F;
// Vectors this close to the margin come along, because the next round would ask for them.
constexpr float kNearMargin = 1.15F;

// An SVM depends on its support vectors alone. So solve a small set, add the vectors that the
// solution puts inside the margin, drop the ones far outside it, and repeat until none is left.
class PairTrainer {
 public:
  PairTrainer(const Matrix& vectors, std::span<const int> positives, std::span<const int> negatives,
              BinaryProblem problem)
      : rows_(positives.begin(), positives.end()),
        num_positive_(static_cast<int>(positives.size())),
        problem_(std::move(problem)) {
    rows_.insert(rows_.end(), negatives.begin(), negatives.end());
    vectors_ = vectors.SelectRows(rows_);
  }

  // False if the set met `limit` first. `poll` may cancel between rounds.
  absl::StatusOr<bool> Train(size_t limit, Random random, LibsvmSolver& solver,
                             absl::FunctionRef<absl::Status()> poll) {
    std::vector<int> order(rows_.size());
    std::iota(order.begin(), order.end(), 0);
    random.Shuffle(order);
    std::vector<int> set = FirstSet(order, limit);
    for (int round = 0; round < kMaxRounds; ++round) {
      TIMBREL_RETURN_IF_ERROR(poll());
      Solve(set, solver);
      if (set.size() == order.size()) return true;
      const std::vector<float> margins = Margins();
      std::vector<bool> in_set(order.size());
      for (const int i : set) in_set[i] = true;
      const auto outside = [&](float low, float high) {
        std::vector<int> found;
        std::ranges::copy_if(order, std::back_inserter(found), [&](int i) {
          return !in_set[i] && margins[i] >= low && margins[i] < high;
        });
        return found;
      };
      std::vector<int> additions = outside(-1e30F, kRequiredMargin);
      if (additions.empty()) return true;
      std::erase_if(set, [&](int i) { return margins[i] >= kNearMargin; });
      if (10 * set.size() > 9 * limit) return false;
      // At random and not worst first: the worst are often wrong labels.
      std::ranges::copy(outside(kRequiredMargin, kNearMargin), std::back_inserter(additions));
      additions.resize(std::min(
          {additions.size(), limit - set.size(), std::max(2 * set.size(), 2 * kFirstSetPerClass)}));
      set.insert(set.end(), additions.begin(), additions.end());
    }
    return false;
  }

  // With indices into the vectors given to the constructor.
  PairMachine machine() const {
    PairMachine machine = machine_;
    for (int32_t& index : machine.indices) index = rows_[index];
    return machine;
  }

 private:
  std::vector<int> FirstSet(const std::vector<int>& order, size_t limit) const {
    if (order.size() <= std::min(limit, 3 * kFirstSetPerClass)) return order;
    std::vector<int> set;
    size_t counts[2] = {};
    for (const int i : order) {
      if (counts[i < num_positive_ ? 0 : 1]++ < std::min(kFirstSetPerClass, limit / 2))
        set.push_back(i);
    }
    return set;
  }

  void Solve(std::vector<int>& set, LibsvmSolver& solver) {
    std::ranges::sort(set);
    problem_.vectors = vectors_.SelectRows(set);
    problem_.num_positive =
        static_cast<int>(std::ranges::lower_bound(set, num_positive_) - set.begin());
    machine_ = solver.Solve(problem_);
    for (int32_t& index : machine_.indices) index = set[index];
  }

  std::vector<float> Margins() const {
    PairMachine dense = machine_;
    std::iota(dense.indices.begin(), dense.indices.end(), 0);
    const KernelMachine predictor(
        RbfKernel(vectors_.SelectRows(machine_.indices).values(), vectors_.cols(), problem_.gamma),
        {dense});
    const Matrix decisions = predictor.Decide(vectors_).values;
    std::vector<float> margins(decisions.rows());
    for (int i = 0; i < decisions.rows(); ++i)
      margins[i] = i < num_positive_ ? decisions(i, 0) : -decisions(i, 0);
    return margins;
  }

  std::vector<int> rows_;
  int num_positive_;
  Matrix vectors_;
  BinaryProblem problem_;
  PairMachine machine_;
};

// Keeps the vectors that any machine uses, and renumbers the machines' indices to match.
void CollectSupportVectors(const Matrix& vectors, const std::vector<std::vector<int>>& members,
                           TrainedSvm& svm) {
  std::vector<int> position(vectors.rows(), -1);
  for (const PairMachine& machine : svm.machines) {
    for (const int row : machine.indices) position[row] = 0;
  }
  for (const std::vector<int>& rows : members) {
    const int before = svm.support_vectors.rows();
    for (const int row : rows) {
      if (position[row] < 0) continue;
      position[row] = svm.support_vectors.rows();
      svm.support_vectors.AppendRow(vectors.row(row));
    }
    svm.class_sizes.push_back(svm.support_vectors.rows() - before);
  }
  for (PairMachine& machine : svm.machines) {
    for (int32_t& index : machine.indices) index = position[index];
  }
}

}  // namespace

absl::StatusOr<TrainedSvm> TrainSvm(const Matrix& vectors, std::span<const int> classes,
                                    const SvmOptions& options, const Progress& progress) {
  std::vector<std::vector<int>> members(classes.empty() ? 0 : std::ranges::max(classes) + 1);
  for (int row = 0; row < vectors.rows(); ++row) members[classes[row]].push_back(row);
  if (members.size() < 2 || std::ranges::any_of(members, &std::vector<int>::empty)) {
    return absl::InvalidArgumentError("an SVM needs at least two classes, each with a vector");
  }
  std::vector<std::pair<size_t, size_t>> pairs;
  for (size_t a = 0; a < members.size(); ++a) {
    for (size_t b = a + 1; b < members.size(); ++b) pairs.emplace_back(a, b);
  }
  const auto cost = [&](size_t c) {
    return options.c * (options.class_weights.empty() ? 1 : options.class_weights[c]);
  };

  TrainedSvm svm{.machines = std::vector<PairMachine>(pairs.size())};
  std::atomic<int> bounded = 0;
  std::atomic<size_t> done = 0;
  const auto report = [&] {
    return progress ? progress("training", done, pairs.size()) : absl::OkStatus();
  };
  const auto train_pair = [&](size_t p, LibsvmSolver& solver) -> absl::Status {
    const auto [a, b] = pairs[p];
    PairTrainer trainer(
        vectors, members[a], members[b],
        {.gamma = options.gamma, .positive_cost = cost(a), .negative_cost = cost(b)});
    TIMBREL_ASSIGN_OR_RETURN(
        const bool exact,
        trainer.Train(options.max_working_set, Random(options.seed, p), solver, report));
    svm.machines[p] = trainer.machine();
    bounded += exact ? 0 : 1;
    ++done;
    return report();
  };
  std::atomic<size_t> next = 0;
  TIMBREL_RETURN_IF_ERROR(ParallelFor(options.threads, options.threads, [&](size_t) {
    LibsvmSolver solver;
    for (size_t p = 0; (p = next++) < pairs.size();) TIMBREL_RETURN_IF_ERROR(train_pair(p, solver));
    return absl::OkStatus();
  }));
  svm.bounded_pairs = bounded;
  CollectSupportVectors(vectors, members, svm);
  return svm;
}

}  // namespace timbrel
