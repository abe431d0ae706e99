#ifndef TIMBREL_MODELS_TRAINING_REDUCED_SET_H_
#define TIMBREL_MODELS_TRAINING_REDUCED_SET_H_

#include <cstdint>

#include "features/math/matrix.h"
#include "models/svm/svm_training.h"

namespace timbrel {

struct ReductionOptions {
  int vectors_per_class;
  float gamma;  // That of the SVM.
  // How often the kept vectors are moved. A kernel that is wide beside the data needs no moves.
  int moves = 0;
  uint64_t seed = 0;
  int threads = 1;
};

struct ReducedSvm {
  TrainedSvm svm;
  double error = 0;  // The root mean square change of its decision values; the margin is 1.
};

// An SVM with nearly the decision values of `svm`, and fewer vectors (after Burges, 1996). Its
// coefficients are fitted by least squares, and its vectors are moved by gradient descent. A
// machine still uses only the vectors of its two classes, as libsvm's format requires.
//
// The two are made to agree near `vectors`, the training data, which has a total variance of about
// 1. An SVM that is small already comes back as it is. The number of threads changes nothing.
ReducedSvm ReduceSvm(const TrainedSvm& svm, const Matrix& vectors, const ReductionOptions& options);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_REDUCED_SET_H_
