#include "models/training/network_training.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>
#include <optional>

#include "base/random.h"
#include "base/status_macros.h"
#include "features/math/products.h"
#include "features/math/vector_math.h"

namespace timbrel {
namespace {

constexpr int kBatchRows = 256;
constexpr int kLeastSteps = 400;
constexpr int kWarmUpSteps = 100;
constexpr float kPeakRate = 3e-3F;
// The loss is the cross-entropy of the label for this share, and that of the instrument for the
// rest.
constexpr float kLabelShareOfLoss = 0.5F;
// The mean absolute value of a normal variable, in its deviations.
constexpr float kMeanMagnitude = 0.8F;

// AdamW (Loshchilov and Hutter, 2019), whose warm-up stands in for the correction of its bias.
class Optimiser {
 public:
  void Step(std::span<float> values, std::span<const float> gradient, float rate,
            float weight_decay) {
    means_.resize(values.size());
    squares_.resize(values.size());
    TakeAdamStep(
        {.mean_step = 0.1F, .square_step = 0.01F, .kept = 1 - rate * weight_decay, .rate = rate},
        gradient.data(), means_.data(), squares_.data(), values);
  }

 private:
  std::vector<float> means_;
  std::vector<float> squares_;
};

class LearningLayer {
 public:
  LearningLayer(int inputs, int outputs, Random& random)
      : weights_(inputs, outputs), biases_(outputs) {
    for (float& weight : weights_.values())
      weight = random.Noise() / std::sqrt(static_cast<float>(inputs));
  }

  Matrix Forward(const Matrix& inputs) const {
    return WithBiases(Multiply(inputs, weights_), biases_);
  }

  // `errors` is the gradient of the loss at the outputs; this gives it at the inputs.
  Matrix Backward(const Matrix& errors) const { return Multiply(errors, Transposed(weights_)); }

  void Learn(const Matrix& inputs, const Matrix& errors, float rate, float weight_decay) {
    const Matrix gradient = Multiply(Transposed(inputs), errors);
    of_weights_.Step(weights_.values(), gradient.values(), rate, weight_decay);
    std::vector<float> sums(biases_.size());
    for (int r = 0; r < errors.rows(); ++r) AddScaled(errors.row(r).data(), 1, sums);
    of_biases_.Step(biases_, sums, rate, weight_decay);
  }

  MlpEnsemble::Layer Finish() const { return {Transposed(weights_), biases_}; }

 private:
  Matrix weights_;  // A row an input, which suits a batch.
  std::vector<float> biases_;
  Optimiser of_weights_;
  Optimiser of_biases_;
};

// Random values that are drawn once, and then read from a random place each time.
class RandomTable {
 public:
  template <typename Draw>
  RandomTable(int width, const Draw& draw) : values_(kPlaces + width) {
    std::ranges::generate(values_, draw);
  }
  const float* Row(Random& random) const { return &values_[random.Below(kPlaces)]; }

 private:
  static constexpr size_t kPlaces = 1 << 16;

  std::vector<float> values_;
};

struct Exercises {
  const Matrix& vectors;
  std::span<const int> instruments;
  std::vector<int> label_of_instrument;
  std::vector<int> rows;       // The rows of `vectors` that are learned from.
  std::vector<float> weights;  // For each instrument, with a mean of 1 over the rows.
  bool takes_magnitudes;

  Matrix InputsOf(std::span<const int> batch) const {
    Matrix inputs = vectors.SelectRows(batch);
    return takes_magnitudes ? WithMagnitudes(inputs) : inputs;
  }
};

std::vector<float> InstrumentWeights(std::span<const int> instruments, std::span<const int> rows,
                                     double size_exponent) {
  std::vector<double> counts(std::ranges::max(instruments) + 1);
  for (const int row : rows) ++counts[instruments[row]];
  double total = 0;
  for (const double count : counts) total += std::pow(count, size_exponent);
  std::vector<float> weights;
  for (const double count : counts)
    weights.push_back(static_cast<float>(std::pow(std::max(1.0, count), size_exponent - 1) *
                                         static_cast<double>(rows.size()) / total));
  return weights;
}

class MemberTrainer {
 public:
  MemberTrainer(const Exercises& exercises, const NetworkOptions& options, Random random)
      : exercises_(exercises),
        random_(random),
        weight_decay_(options.weight_decay),
        input_gain_(std::sqrt(static_cast<float>(exercises.vectors.cols()))),
        offsets_(static_cast<size_t>(exercises.vectors.cols()) *
                 (options.takes_magnitudes ? 2 : 1)),
        hidden_(static_cast<int>(offsets_.size()), options.width, random_),
        output_(options.middle_width > 0 ? options.middle_width : options.width,
                static_cast<int>(exercises.weights.size()), random_),
        noise_(static_cast<int>(offsets_.size()),
               [&] { return options.input_noise * random_.Noise(); }),
        kept_(options.width, [&] {
          return random_.Chance(options.dropout) ? 0.0F
                                                 : static_cast<float>(1 / (1 - options.dropout));
        }) {
    std::fill(offsets_.begin() + exercises.vectors.cols(), offsets_.end(), -kMeanMagnitude);
    if (options.middle_width > 0) middle_.emplace(options.width, options.middle_width, random_);
  }

  void Step(float rate) {
    std::vector<int> rows(kBatchRows);
    for (int& row : rows) row = NextRow();
    Matrix inputs = exercises_.InputsOf(rows);
    for (float& value : inputs.values()) value *= input_gain_;
    inputs = WithBiases(std::move(inputs), offsets_);
    for (int r = 0; r < kBatchRows; ++r) AddScaled(noise_.Row(random_), 1, inputs.row(r));
    Matrix hidden = hidden_.Forward(inputs);
    Rectify(hidden);
    for (int r = 0; r < kBatchRows; ++r)
      MultiplyElements(hidden.row(r).data(), kept_.Row(random_), hidden.row(r));

    Matrix middle;
    if (middle_) Rectify(middle = middle_->Forward(hidden));

    Matrix errors = output_.Forward(middle_ ? middle : hidden);
    Softmax(errors);
    for (int r = 0; r < kBatchRows; ++r) ToGradient(errors.row(r), exercises_.instruments[rows[r]]);
    errors = LearnAndPassBack(output_, middle_ ? middle : hidden, errors, rate);
    if (middle_) errors = LearnAndPassBack(*middle_, hidden, errors, rate);
    hidden_.Learn(inputs, errors, rate, weight_decay_);
  }

  MlpEnsemble::Member Finish() const {
    MlpEnsemble::Member member{hidden_.Finish(), output_.Finish()};
    // The first layer takes over the inputs' gain and offsets.
    MlpEnsemble::Layer& first = member.hidden;
    for (int unit = 0; unit < first.weights.rows(); ++unit)
      first.biases[unit] += DotOf(first.weights.row(unit), offsets_);
    for (float& weight : first.weights.values()) weight *= input_gain_;
    if (middle_) member.middle = {middle_->Finish()};
    return member;
  }

 private:
  // Turns the instruments' probabilities into the gradient of the weighted loss before the softmax.
  void ToGradient(std::span<float> chances, int truth) const {
    const std::vector<int>& labels = exercises_.label_of_instrument;
    float of_label = 0;
    for (size_t i = 0; i < chances.size(); ++i)
      of_label += labels[i] == labels[truth] ? chances[i] : 0;
    for (size_t i = 0; i < chances.size(); ++i)
      chances[i] *= labels[i] == labels[truth] ? 1 - kLabelShareOfLoss / of_label : 1;
    chances[truth] -= 1 - kLabelShareOfLoss;
    for (float& error : chances) error *= exercises_.weights[truth] / kBatchRows;
  }

  // Updates `layer`, whose inputs were the rectified `units`, and returns the gradient of the loss
  // before their rectifiers.
  Matrix LearnAndPassBack(LearningLayer& layer, const Matrix& units, const Matrix& errors,
                          float rate) const {
    Matrix earlier = layer.Backward(errors);
    const std::span<float> passed = earlier.values();
    const float* const active = units.values().data();
#pragma omp simd
    for (size_t i = 0; i < passed.size(); ++i) passed[i] *= active[i] > 0 ? 1.0F : 0.0F;
    layer.Learn(units, errors, rate, weight_decay_);
    return earlier;
  }

  int NextRow() {
    if (waiting_.empty()) random_.Shuffle(waiting_ = exercises_.rows);
    const int row = waiting_.back();
    waiting_.pop_back();
    return row;
  }

  const Exercises& exercises_;
  Random random_;
  float weight_decay_;
  float input_gain_;            // Gives each feature a deviation of 1.
  std::vector<float> offsets_;  // Give each input a mean of about 0.
  LearningLayer hidden_;
  LearningLayer output_;
  std::optional<LearningLayer> middle_;
  RandomTable noise_;
  RandomTable kept_;
  std::vector<int> waiting_;
};

absl::StatusOr<Matrix> Prototypes(const MlpEnsemble::Layer& layer, const Exercises& exercises,
                                  int threads) {
  constexpr size_t kMostRows = 30000;
  constexpr size_t kParts = 8;  // Fixed, so that the sums do not depend on the threads.
  Matrix sums(static_cast<int>(exercises.weights.size()), layer.weights.rows());
  const auto rows = std::span(exercises.rows).first(std::min(kMostRows, exercises.rows.size()));
  std::vector<Matrix> parts(kParts, sums);
  TIMBREL_RETURN_IF_ERROR(ParallelFor(kParts, threads, [&](size_t part) {
    for (size_t first = part * kBatchRows; first < rows.size(); first += kParts * kBatchRows) {
      const auto batch = rows.subspan(first, std::min<size_t>(kBatchRows, rows.size() - first));
      Matrix hidden = layer.Apply(exercises.InputsOf(batch));
      Rectify(hidden);
      for (int r = 0; r < hidden.rows(); ++r)
        AddScaled(hidden.row(r).data(), 1, parts[part].row(exercises.instruments[batch[r]]));
    }
    return absl::OkStatus();
  }));
  for (const Matrix& part : parts) AddScaled(part.values().data(), 1, sums.values());
  for (int r = 0; r < sums.rows(); ++r) {
    const float length = std::sqrt(DotOf(sums.row(r), sums.row(r)) + 1e-12F);
    for (float& value : sums.row(r)) value /= length;
  }
  return sums;
}

}  // namespace

absl::StatusOr<MlpEnsemble> FitNetwork(const Matrix& vectors, std::span<const int> instruments,
                                       std::span<const int> labels, const NetworkOptions& options) {
  Exercises exercises{.vectors = vectors,
                      .instruments = instruments,
                      .label_of_instrument = std::vector<int>(std::ranges::max(instruments) + 1),
                      .rows = std::vector<int>(vectors.rows()),
                      .takes_magnitudes = options.takes_magnitudes};
  for (size_t i = 0; i < instruments.size(); ++i)
    exercises.label_of_instrument[instruments[i]] = labels[i];
  std::iota(exercises.rows.begin(), exercises.rows.end(), 0);
  Random(options.seed).Shuffle(exercises.rows);
  exercises.rows.resize(std::min<size_t>(exercises.rows.size(), options.max_vectors));
  exercises.weights = InstrumentWeights(instruments, exercises.rows, options.size_exponent);

  MlpEnsemble network{
      .members = std::vector<MlpEnsemble::Member>(options.members),
      .totals = Matrix(static_cast<int>(exercises.weights.size()), std::ranges::max(labels) + 1),
      .takes_magnitudes = options.takes_magnitudes};
  const int64_t shown =
      std::min(options.epochs * std::ssize(exercises.rows), options.max_shown_vectors);
  const size_t steps = std::max<size_t>(kLeastSteps, shown / kBatchRows);
  std::atomic<size_t> done = 0;
  TIMBREL_RETURN_IF_ERROR(ParallelFor(options.members, options.threads, [&](size_t m) {
    MemberTrainer trainer(exercises, options, Random(options.seed, 2 + m));
    for (size_t step = 0; step < steps; ++step) {
      if (options.progress)
        TIMBREL_RETURN_IF_ERROR(options.progress("", done++, options.members * steps));
      const auto taken = static_cast<float>(step);
      trainer.Step(kPeakRate * std::min(1.0F, (taken + 1) / kWarmUpSteps) *
                   (1 - taken / static_cast<float>(steps)));
    }
    network.members[m] = trainer.Finish();
    return absl::OkStatus();
  }));
  TIMBREL_ASSIGN_OR_RETURN(network.prototypes,
                           Prototypes(network.members[0].hidden, exercises, options.threads));
  for (size_t i = 0; i < instruments.size(); ++i) network.totals(instruments[i], labels[i]) = 1;
  return network;
}

}  // namespace timbrel
