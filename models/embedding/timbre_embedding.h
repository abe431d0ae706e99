#ifndef TIMBREL_MODELS_EMBEDDING_TIMBRE_EMBEDDING_H_
#define TIMBREL_MODELS_EMBEDDING_TIMBRE_EMBEDDING_H_

#include <span>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "models/heads/projection.h"
#include "timbrel/v1/model_file.pb.h"

namespace timbrel {

// A space in which the notes of one instrument lie together, whatever their pitch and level.
// Immutable, so one instance serves every thread.
class TimbreEmbedding {
 public:
  // Checks `stored`, which may come from anyone.
  static absl::StatusOr<TimbreEmbedding> Create(const v1::Atlas& stored, int num_features);

  // A clip's place in the space, from the features of its windows. It has a length of 1.
  std::vector<float> Place(const Matrix& features) const;
  int dimensions() const { return dimensions_; }

 private:
  TimbreEmbedding(Projection projection, int dimensions)
      : projection_(std::move(projection)), dimensions_(dimensions) {}

  Projection projection_;
  int dimensions_;
};

// The mean of the rows, at a length of 1.
std::vector<float> DirectionOf(const Matrix& rows);

// The places of some clips of one label, with which a new clip is compared.
struct ExemplarSet {
  // Checks `stored`, which may come from anyone.
  static absl::StatusOr<ExemplarSet> Create(const v1::ClipSet& stored, int dimensions);

  // A place's cosine with each clip.
  std::vector<float> Cosines(std::span<const float> place) const;

  std::string label;
  std::string instrument;
  Matrix places;
  float threshold = 0;
  bool allows_for_crowding = false;
};

// How like a set of clips a place is, from -1 to 1, given its cosine with each. It is halfway
// between the highest cosine and the mean of the five highest. `cosines` must not be empty.
float LikenessOf(std::vector<float> cosines);

v1::ClipSet PackExemplarSet(const ExemplarSet& set);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_EMBEDDING_TIMBRE_EMBEDDING_H_
