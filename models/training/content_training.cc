#include "models/training/content_training.h"

#include <deque>
#include <set>
#include <string>
#include <vector>

#include "base/status_macros.h"
#include "models/training/embedding_training.h"
#include "models/training/head_training.h"

namespace timbrel {

absl::Status AddContentHead(Examples examples, Examples extra, const TrainingOptions& options,
                            v1::ModelFile& model) {
  std::vector<HeadExample> labelled;
  std::set<std::string> contents;
  std::deque<Matrix> rows;
  for (const Examples part : {examples, extra}) {
    for (const Example* example : part) {
      if (example->content.empty()) continue;
      // The family stands as the finer label, which the scorer learns on the way.
      const ClipLabels& labels = example->labels;
      labelled.push_back({labels.content, labels.label, labels.group});
      for (int r = 0; r < example->content.rows(); ++r)
        labelled.back().takes.push_back(&rows.emplace_back(example->content.SelectRows({&r, 1})));
      contents.insert(labels.content);
    }
  }
  if (labelled.empty()) {
    if (!options.guide || !CanServeAsReference(*options.guide, model)) return absl::OkStatus();
    if (options.guide->has_content()) *model.mutable_content() = options.guide->content();
    if (options.guide->has_content_with_cues())
      *model.mutable_content_with_cues() = options.guide->content_with_cues();
    return absl::OkStatus();
  }
  if (contents.size() < 2)
    return absl::InvalidArgumentError("learning the content needs clips of at least two kinds");

  constexpr int kWidth = 128;
  v1::Recipe recipe;
  recipe.set_network_width(kWidth);
  recipe.set_c(model.recipe().c());
  recipe.set_gamma(model.recipe().gamma());
  TIMBREL_ASSIGN_OR_RETURN(TrainedHead trained,
                           TrainHead(labelled, recipe,
                                     {.seed = options.seed,
                                      .threads = options.threads,
                                      .calibrate = options.calibrate,
                                      .max_metric_vectors = options.max_metric_vectors}));
  *model.mutable_content_with_cues() = std::move(trained.head);
  return absl::OkStatus();
}

}  // namespace timbrel
