#include "models/training/content_training.h"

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
  for (const Examples part : {examples, extra}) {
    for (const Example* example : part) {
      if (example->content.empty()) continue;
      // The family stands as the finer label, which the scorer learns on the way.
      const ClipLabels& labels = example->labels;
      labelled.push_back({labels.content, labels.label, labels.group, {&example->content}});
      contents.insert(labels.content);
    }
  }
  if (labelled.empty()) {
    if (options.guide && options.guide->has_content() && CanServeAsReference(*options.guide, model))
      *model.mutable_content() = options.guide->content();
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
                                      .calibrate = false,
                                      .max_metric_vectors = options.max_metric_vectors}));
  *model.mutable_content() = std::move(trained.head);
  return absl::OkStatus();
}

}  // namespace timbrel
