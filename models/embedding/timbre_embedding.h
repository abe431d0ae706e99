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

  // A clip's place, of length 1, from its windows.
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

// The places of some clips, which a new clip may be like.
struct ExemplarSet {
  // Checks `stored`, which may come from anyone.
  static absl::StatusOr<ExemplarSet> Create(const v1::ClipSet& stored, int dimensions);

  // A place's cosine with each clip.
  std::vector<float> Cosines(std::span<const float> place) const;

  std::string label;
  std::string instrument;
  Matrix places;
  float threshold = 0;
};

// From -1 to 1: the mean of the highest cosine and of the mean of the five highest. There must be
// one.
float LikenessOf(std::vector<float> cosines);

v1::ClipSet PackExemplarSet(const ExemplarSet& set);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_EMBEDDING_TIMBRE_EMBEDDING_H_
