#include "models/training/training.h"

#include <map>
#include <set>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "base/status_macros.h"
#include "base/version.h"
#include "features/timbre/gesture.h"
#include "models/answers/content.h"
#include "models/heads/head.h"
#include "models/training/content_training.h"
#include "models/training/embedding_training.h"
#include "models/training/gesture_choice.h"
#include "models/training/head_training.h"

namespace timbrel {
namespace {

// The range of Guven's note head.
constexpr int kC4 = 60;
constexpr int kC5 = 72;

}  // namespace

std::vector<std::string> ProblemsOfLabels(std::span<const std::string> labels) {
  std::map<std::string, int> counts;
  for (const std::string& label : labels) ++counts[label];
  if (counts.empty()) return {"there are no usable clips to train on"};
  if (counts.size() == 1) {
    return {absl::StrCat("every clip has the label \"", labels[0],
                         "\"; training needs at least two labels to tell apart, or --base default "
                         "to add this one to the built-in model")};
  }
  if (counts.size() > kMaxLabels) {
    return {absl::StrCat(counts.size(), " labels are over the limit of ", kMaxLabels,
                         "; check the label column")};
  }
  std::vector<std::string> problems;
  for (const auto& [label, count] : counts) {
    if (count >= 2) continue;
    problems.push_back(absl::StrCat("the label \"", label,
                                    "\" has only one clip; add more (40 work well), remove it, or "
                                    "teach a model with --base default"));
  }
  return problems;
}

absl::Status CheckLabels(std::span<const std::string> labels) {
  const std::vector<std::string> problems = ProblemsOfLabels(labels);
  return problems.empty() ? absl::OkStatus()
                          : absl::InvalidArgumentError(absl::StrJoin(problems, ". "));
}

absl::StatusOr<v1::ModelFile> TrainModel(const Analyzer& analyzer, Examples examples,
                                         Examples extra, const TrainingOptions& options) {
  std::vector<HeadExample> families;
  std::vector<HeadExample> single_sounds;
  std::vector<HeadExample> notes;
  std::set<int> distinct_notes;
  for (const auto& [source, may_hold_out] : {std::pair(examples, true), std::pair(extra, false)}) {
    for (const Example* example : source) {
      const ClipLabels& labels = example->labels;
      // Confidences are calibrated on single notes and hits.
      const bool plain =
          labels.content.empty() || labels.content == kContentNote || labels.content == kContentHit;
      families.push_back({labels.label, labels.instrument(), labels.group, TakesToLearn(*example),
                          may_hold_out && plain});
      if (plain) single_sounds.push_back(families.back());
      const int note = labels.note.value_or(0);
      if (!analyzer.recipe().has_bark_note() || note < kC4 || note > kC5) continue;
      notes.push_back(
          {absl::StrCat(note), "", labels.group, {&example->features.bark_note}, may_hold_out});
      distinct_notes.insert(note);
    }
  }
  v1::ModelFile model;
  model.set_feature_version(analyzer.feature_version());
  *model.mutable_recipe() = analyzer.recipe();
  *model.mutable_pitch() = analyzer.pitch_head().stored();
  TrainingOptions family_options = options;
  if (const auto width = static_cast<int>(GestureColumns().size());
      model.recipe().gesture() && !LabelsDifferInGesture(families, width)) {
    model.mutable_recipe()->clear_gesture();
    family_options.num_unused_features = width;
  }
  TIMBREL_RETURN_IF_ERROR(AddContentHead(examples, extra, options, model));
  TIMBREL_ASSIGN_OR_RETURN(TrainedHead family, TrainHead(families, model.recipe(), family_options));
  const auto raise_bound = [&](v1::Calibration& calibration) {
    calibration.set_threshold(std::max(options.sure_from, calibration.threshold()));
  };
  raise_bound(*family.head.mutable_calibration());
  if (family.head.has_instruments())
    raise_bound(*family.head.mutable_instruments()->mutable_calibration());
  *model.mutable_recipe() = family.recipe;
  *model.mutable_family() = std::move(family.head);
  // An instrument's chords and phrases would blur the likeness of its notes. A model with a
  // reference fits no embedding, and must know all of its clips again.
  TIMBREL_RETURN_IF_ERROR(AddTimbreEmbedding(
      options.guide || single_sounds.empty() ? families : single_sounds, options, model));
  if (distinct_notes.size() >= 2) {
    TrainingOptions untuned = options;  // The recipe has room for one C and gamma.
    untuned.tune = false;
    TIMBREL_ASSIGN_OR_RETURN(TrainedHead note, TrainHead(notes, analyzer.recipe(), untuned));
    *model.mutable_bark_note() = std::move(note.head);
  } else {
    model.mutable_recipe()->clear_bark_note();
  }
  v1::Provenance& provenance = *model.mutable_provenance();
  provenance.set_timbrel_version(Version());
  provenance.set_description(options.description);
  provenance.set_num_clips(std::ssize(families));
  provenance.set_num_vectors(family.num_vectors);
  provenance.set_num_fitted_vectors(model.family().has_kind_map() || model.family().has_network()
                                        ? std::min(family.num_vectors, options.max_metric_vectors)
                                        : family.num_vectors);
  if (family.held_out.num_clips() > 0) *provenance.mutable_held_out() = family.held_out;
  provenance.set_seed(options.seed);
  provenance.set_bounded_pairs(family.bounded_pairs);
  return model;
}

}  // namespace timbrel
