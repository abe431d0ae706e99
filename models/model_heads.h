#ifndef TIMBREL_MODELS_MODEL_HEADS_H_
#define TIMBREL_MODELS_MODEL_HEADS_H_

#include <algorithm>
#include <array>
#include <optional>
#include <span>

#include "models/answers/content.h"
#include "models/answers/expectation.h"
#include "models/answers/uncertainty.h"
#include "models/model.h"

namespace timbrel {

// A probability for each of kContents.
using ContentChances = std::array<double, kContents.size()>;

inline double ChanceOf(absl::string_view content, const ContentChances& chances) {
  return chances[std::ranges::find(kContents, content) - kContents.begin()];
}

// What the analyzer needs of a request.
PitchQuery PitchQueryOf(const ClassifyOptions& options);

// What a model's heads make of one sound. The arguments must outlive it, and the sound must not be
// silent.
class ModelHeads {
 public:
  ModelHeads(const Model& model, const ClipFeatures& features, const ClassifyOptions& options)
      : model_(model), features_(features), options_(options) {}

  // Nothing without a content head, or for features without a context.
  std::optional<ContentChances> Content() const;
  PitchEstimate Pitch() const;
  NamedTimbre FamilyAndInstrument(const Circumstances& circumstances) const;
  // The sound's direction in the model's finest space, at a length of 1.
  std::vector<float> Place() const;

 private:
  // The model whose content head judges the clip.
  const Model& ContentJudge() const;
  // The best of the labels that the request allows, and its steps in order.
  NamedTimbre BestAllowed(const Circumstances& circumstances) const;
  struct Draft;
  Draft JudgeByHead() const;
  void ConsultEmbedding(Draft& draft) const;
  void AddWindowVotes(Draft& draft) const;

  const Model& model_;
  const ClipFeatures& features_;
  const ClassifyOptions& options_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_MODEL_HEADS_H_
