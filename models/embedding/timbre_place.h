#ifndef TIMBREL_MODELS_EMBEDDING_TIMBRE_PLACE_H_
#define TIMBREL_MODELS_EMBEDDING_TIMBRE_PLACE_H_

#include <span>
#include <vector>

#include "timbrel/v1/classifier.pb.h"
#include "timbrel/v1/models.pb.h"

// The field `place` of v1::Timbre.
namespace timbrel {

// Joins three views of a sound, from coarse to fine, at a length of 1: the answer's rankings of
// the model's families and of its instruments, and `detail`, which has a length of 1.
std::vector<float> PlaceOfTimbre(const v1::ModelInfo& model, const v1::ClassifyResponse& answer,
                                 std::span<const float> detail);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_EMBEDDING_TIMBRE_PLACE_H_
