#include "models/decision/classify.h"

#include "base/status_macros.h"
#include "models/decision/response.h"

namespace timbrel {
namespace {

absl::StatusOr<v1::ClassifyResponse> DecideAndWrite(const Model& model,
                                                    const ClipFeatures& features,
                                                    ClipEvidence::Samples samples,
                                                    const ClassifyOptions& options,
                                                    const Interrupt& interrupt = {}) {
  TIMBREL_ASSIGN_OR_RETURN(
      Decision decision, Decide(model, ClipEvidence(model, features, samples, interrupt), options));
  return WriteResponse(std::move(decision), model.info());
}

}  // namespace

absl::StatusOr<v1::ClassifyResponse> ClassifyWholeClip(const Model& model, const Audio& audio,
                                                       const ClassifyOptions& options,
                                                       const Interrupt& interrupt) {
  return DecideAndWrite(model, model.analyzer().AnalyzeAudio(audio, PitchQueryOf(options)),
                        {audio.samples, audio.sample_rate_hz}, options, interrupt);
}

v1::ClassifyResponse Model::ClassifyAudio(const Audio& audio,
                                          const ClassifyOptions& options) const {
  return ClassifyWholeClip(*this, audio, options).value();
}

v1::ClassifyResponse Model::Classify(std::span<const float> clip,
                                     const ClassifyOptions& options) const {
  return DecideAndWrite(*this, analyzer_.Analyze(clip, PitchQueryOf(options)),
                        {clip, analyzer_.sample_rate_hz()}, options)
      .value();
}

v1::ClassifyResponse Model::Answer(const ClipFeatures& features,
                                   const ClassifyOptions& options) const {
  return DecideAndWrite(*this, features, {}, options).value();
}

}  // namespace timbrel
