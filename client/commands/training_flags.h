#ifndef TIMBREL_CLIENT_COMMANDS_TRAINING_FLAGS_H_
#define TIMBREL_CLIENT_COMMANDS_TRAINING_FLAGS_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "cli/flags.h"
#include "client/datasets/clip_reader.h"
#include "client/datasets/dataset.h"
#include "client/datasets/example_loader.h"
#include "models/training/trainer.h"
#include "timbrel/v1/models.pb.h"

namespace timbrel {

// The flags of every command that reads a data set.
struct DatasetFlags {
  std::string path;
  DatasetOptions options;
  ClipReader::Options reading;

  void AddTo(Flags& command);
};

// What `train` and `evaluate` prepare alike.
struct TrainingData {
  Trainer trainer;
  LoadedDataset main;
  LoadedDataset extra;
};

// The flags that say how a model is trained.
struct TrainingFlags {
  DatasetFlags dataset;
  std::string recipe = "full";
  std::vector<std::string> features;
  std::string vote;
  double c = 0;
  double gamma = 0;
  bool tune = false;
  bool no_calibration = false;
  int max_working_set = TrainingOptions().max_working_set;
  int64_t max_metric_vectors = TrainingOptions().max_metric_vectors;
  double sure_from = 0;
  double precision = TrainingOptions().precision;
  int augment = 0;
  std::vector<std::string> extra;
  int augment_extra = 0;
  std::string rooms;
  std::string noises;
  std::vector<std::string> note_data;
  std::string note_head;
  std::string instrument_names;
  std::string cache;
  int64_t seed = 0;

  void AddTo(Flags& command);
  v1::TrainingStart Start() const;
  // The same with the files of --rooms, --noises and --instrument-names.
  absl::StatusOr<v1::TrainingStart> StartWithFiles() const;
  absl::StatusOr<v1::Recipe> Recipe() const;
  // The main data set and the extra ones. If anything in them stops a training, all that is wrong
  // is said. Data for `teaching` may have any labels.
  absl::StatusOr<std::pair<Dataset, Dataset>> ReadDatasets(bool teaching = false) const;
  // The main data set's part in the time of reading both.
  double ShareOfMain(const std::pair<Dataset, Dataset>& datasets) const;
  TrainingOptions Options(Progress progress) const;
  v1::Vote ChosenVote(const v1::Recipe& of_recipe) const;
  // Reads the data sets into the features that `start` asks for.
  absl::StatusOr<TrainingData> Load(const v1::TrainingStart& start,
                                    std::shared_ptr<const v1::ModelFile> reference,
                                    ClipReader& reader, const Progress& progress,
                                    bool keep_silent = false) const;
};

}  // namespace timbrel

#endif  // TIMBREL_CLIENT_COMMANDS_TRAINING_FLAGS_H_
