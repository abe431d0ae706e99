#ifndef TIMBREL_MODELS_STUDIES_SIMILARITY_H_
#define TIMBREL_MODELS_STUDIES_SIMILARITY_H_

#include <span>
#include <vector>

#include "absl/status/statusor.h"
#include "features/math/matrix.h"

// Rafii's (2022) measure of how well a feature tells instruments apart.
namespace timbrel {

// A clip's features over 4 s from its onset, flattened and scaled to a length of 1.
struct SoundPrint {
  std::vector<float> cqt_sec;
  std::vector<float> mfcc;
};

// Fails for silence.
absl::StatusOr<SoundPrint> MakeSoundPrint(std::span<const float> clip);

double CosineOfUnitVectors(std::span<const float> a, std::span<const float> b);

// The mean cosine similarity between the clips of every two groups. The mean of dot products is
// the dot product of means, so the time is linear in the clips and none of them is kept.
class GroupSimilarity {
 public:
  explicit GroupSimilarity(int num_groups) : sums_(num_groups), counts_(num_groups) {}

  void Add(int group, std::span<const float> unit_vector);

  // The diagonal leaves out each clip's pair with itself. NaN where there is no pair.
  Matrix Means() const;

 private:
  std::vector<std::vector<double>> sums_;
  std::vector<int> counts_;
};

// One group's row of that matrix.
struct SelfAndCross {
  double self;
  double cross_mean;
  double cross_deviation;
};
SelfAndCross SummariseGroup(const Matrix& means, int group);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_STUDIES_SIMILARITY_H_
