#ifndef TIMBREL_MODELS_HEADS_PROJECTION_H_
#define TIMBREL_MODELS_HEADS_PROJECTION_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// Maps feature vectors into the space in which the kernel measures distance.
struct Projection {
  std::vector<float> mean;
  std::vector<float> scale;
  float limit = 0;  // On the scaled values, so that one wild feature cannot swamp the others.
  Matrix axes;      // A row an input; empty when scaling is all.

  // Columns past its inputs are left out.
  Matrix Apply(Matrix vectors) const;
};

// Standardises each feature. The result has a total variance of 1.
Projection FitScaling(const Matrix& vectors);

// One scale for all features, which keeps their proportions.
Projection FitCommonScale(const Matrix& vectors);

// Standardises, whitens by the covariance within the `instruments` (numbered from 0), and keeps the
// `size` axes along which the data then varies most. What differs between notes and recordings of
// one instrument so counts little. The result has a total variance of 1. With `labels`, each
// feature is first weighted by how well it alone tells those apart, so that a few that do are not
// drowned by hundreds that do not.
Projection FitDiscriminant(const Matrix& vectors, std::span<const int> instruments, int size,
                           double shrinkage, std::span<const int> labels = {});

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_PROJECTION_H_
