#ifndef TIMBREL_MODELS_TRAINING_EMBEDDING_TRAINING_H_
#define TIMBREL_MODELS_TRAINING_EMBEDDING_TRAINING_H_

#include <span>

#include "absl/status/status.h"
#include "models/training/head_training.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// Gives `model`, whose family head was trained on `examples`, its timbre embedding. It takes the
// reference model's, and then gains a novelty detector too. Without a reference model it fits its
// own, if the data is large enough for a network.
absl::Status AddTimbreEmbedding(std::span<const HeadExample> examples,
                                const TrainingOptions& options, v1::ModelFile& model);

// The timbre embedding of any model. For one that has none, it is the space of its family head,
// with the kernel's centres or the support vectors for landmarks.
v1::Atlas EmbeddingOf(const v1::ModelFile& model);

// Whether `reference` has an embedding and a network, for the same features as `model`.
bool CanServeAsReference(const v1::ModelFile& reference, const v1::ModelFile& model);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_EMBEDDING_TRAINING_H_
