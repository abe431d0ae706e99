#ifndef TIMBREL_MODELS_HEADS_MLP_ENSEMBLE_H_
#define TIMBREL_MODELS_HEADS_MLP_ENSEMBLE_H_

#include <span>
#include <vector>

#include "features/math/matrix.h"

namespace timbrel {

// The scorer of a large data set. Like KernelRidgeScorer, it scores how much a vector is like each
// instrument and sums the scores by label. Its multilayer perceptrons learn which features to trust
// in which noise, and cost less as the data grows.
struct MlpEnsemble {
  struct Layer {
    Matrix weights;  // A row for each output and a column for each input.
    std::vector<float> biases;

    Matrix Apply(const Matrix& inputs) const;
  };
  // One hidden layer of rectifiers, and a softmax over the instruments.
  struct Member {
    Layer hidden;
    Layer output;
    std::vector<Layer> middle;  // Further rectifiers between the two.

    // The two halves of a pass: the first layer's rectified units, and from those the softmax.
    Matrix HiddenUnits(const Matrix& inputs) const;
    Matrix Probabilities(Matrix units) const;
  };

  std::vector<Member> members;
  Matrix totals;  // A row an instrument, a column a label.
  // A row an instrument: its mean in the first member's hidden layer, at a length of 1.
  Matrix prototypes;
  // Whether the members' inputs are WithMagnitudes(vectors). Each feature can then count
  // differently above and below its mean.
  bool takes_magnitudes = false;

  // A column a label: the root of the members' mean probability, so each row has a length of 1.
  // `nearest` receives each vector's cosine with its nearest prototype.
  Matrix Apply(const Matrix& vectors, std::vector<float>& nearest) const {
    return Total(Score(vectors, nearest));
  }

  // The two steps of Apply(). Between them, a column is an instrument's probability.
  Matrix Score(const Matrix& vectors, std::vector<float>& nearest) const;
  Matrix Total(const Matrix& scores) const;
};

// Adds `biases` to each row.
Matrix WithBiases(Matrix products, std::span<const float> biases);
// Each row, followed by its absolute values.
Matrix WithMagnitudes(const Matrix& vectors);

void Rectify(Matrix& values);
// Turns each row of scores into probabilities.
void Softmax(Matrix& scores);

}  // namespace timbrel

#endif  // TIMBREL_MODELS_HEADS_MLP_ENSEMBLE_H_
