#ifndef TIMBREL_MODELS_TRAINING_TRAINER_H_
#define TIMBREL_MODELS_TRAINING_TRAINER_H_

#include <functional>
#include <optional>

#include "absl/status/statusor.h"
#include "models/training/training.h"
#include "timbrel/v1/models.pb.h"

namespace timbrel {

// One training or teaching, from its request to the model. The command and the server both train
// through it, and differ only in how they come by the clips. Immutable after Create().
class Trainer {
 public:
  // Gives a new model its note head, which it may train in the training's rooms and noises.
  using NoteHeadSource = std::function<absl::StatusOr<v1::PitchModel>(const Surroundings&)>;

  // `options` has the settings that a request cannot carry: the threads, the bounds and the
  // reference model. `start` decides the others. Without `note_head`, a new model takes the
  // built-in model's.
  static absl::StatusOr<Trainer> Create(const v1::TrainingStart& start, TrainingOptions options,
                                        const NoteHeadSource& note_head = {});

  // These two and the seed are what MakeExample() needs.
  const Analyzer& analyzer() const { return analyzer_; }
  const Surroundings& surroundings() const { return surroundings_; }
  const TrainingOptions& options() const { return options_; }
  // Whether the request names a base, which is then taught the clips.
  bool teaches() const { return base_.has_value(); }

  // Takes the examples as TrainModel() does. A teaching has no `extra`. FAILED_PRECONDITION if the
  // held-out accuracy is under the request's bound.
  absl::StatusOr<v1::ModelFile> Fit(Examples examples, Examples extra,
                                    const Progress& progress) const;

 private:
  Trainer(Analyzer analyzer, Surroundings surroundings, TrainingOptions options,
          std::optional<v1::ModelFile> base, const v1::TrainingStart& start)
      : analyzer_(std::move(analyzer)),
        surroundings_(std::move(surroundings)),
        options_(std::move(options)),
        base_(std::move(base)),
        flags_(start.flags()),
        min_accuracy_(start.min_accuracy()) {}

  absl::StatusOr<v1::ModelFile> Teach(Examples examples, const Progress& progress) const;
  absl::StatusOr<v1::ModelFile> Train(Examples examples, Examples extra,
                                      const Progress& progress) const;

  Analyzer analyzer_;
  Surroundings surroundings_;
  TrainingOptions options_;
  std::optional<v1::ModelFile> base_;
  std::string flags_;
  double min_accuracy_;
};

}  // namespace timbrel

#endif  // TIMBREL_MODELS_TRAINING_TRAINER_H_
