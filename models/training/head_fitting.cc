#include "models/training/head_fitting.h"

#include <algorithm>

#include "base/status_macros.h"
#include "models/heads/head_file.h"
#include "models/training/reduced_set.h"

namespace timbrel {

namespace {

// Behind a scorer the kernel is so wide that a few vectors of each label give the same decisions.
// That fails with many labels or a tuned, narrow kernel, and the SVM then stays whole.
TrainedSvm Thinned(TrainedSvm svm, const Matrix& vectors, const SvmOptions& options) {
  constexpr int kKeptPerLabel = 16;
  constexpr int kMostLabels = 24;
  constexpr double kMostError = 0.005;
  if (std::ssize(svm.class_sizes) > kMostLabels) return svm;
  ReducedSvm reduced = ReduceSvm(svm, vectors,
                                 {.vectors_per_class = kKeptPerLabel,
                                  .gamma = options.gamma,
                                  .seed = options.seed,
                                  .threads = options.threads});
  return std::move(reduced.error < kMostError ? reduced.svm : svm);
}

}  // namespace

absl::StatusOr<TrainedHead> FitHead(const TrainingSet& set, const v1::Recipe& recipe,
                                    const TrainingOptions& options, const Progress& progress) {
  constexpr double kMaxClassWeight = 100;
  SvmOptions svm_options{.c = recipe.c(),
                         .gamma = static_cast<float>(recipe.gamma()),
                         .max_working_set = options.max_working_set,
                         .seed = options.seed,
                         .threads = options.threads};
  // Every class carries the same total cost. Behind a scorer, that is the cost of kVectorsPerLabel
  // vectors however few there are, because the low C that suits so many would leave a small set
  // without a margin.
  const double size = !set.has_metric() ? static_cast<double>(set.classes.size()) /
                                              static_cast<double>(set.labels.size())
                                        : kVectorsPerLabel;
  for (int c = 0; c < std::ssize(set.labels); ++c) {
    svm_options.class_weights.push_back(
        std::min(kMaxClassWeight, size / static_cast<double>(std::ranges::count(set.classes, c))));
  }
  TIMBREL_ASSIGN_OR_RETURN(TrainedSvm svm,
                           TrainSvm(set.vectors, set.classes, svm_options, progress));
  if (set.has_metric()) svm = Thinned(std::move(svm), set.vectors, svm_options);
  TrainedHead trained{PackHead(set.labels, set.projection, svm, svm_options.gamma, set.metric),
                      recipe, set.num_vectors, svm.bounded_pairs};
  if (!set.network.members.empty()) *trained.head.mutable_network() = PackNetwork(set.network);
  if (!set.instruments.names().empty()) *trained.head.mutable_instruments() = set.instruments;
  return trained;
}

}  // namespace timbrel
