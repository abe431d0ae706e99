#ifndef TIMBREL_API_API_H_
#define TIMBREL_API_API_H_

#include <functional>
#include <memory>
#include <optional>

#include "absl/status/statusor.h"
#include "base/parallel.h"
#include "timbrel/v1/classifier.pb.h"
#include "timbrel/v1/features.pb.h"
#include "timbrel/v1/models.pb.h"
#include "timbrel/v1/transcription.pb.h"

namespace timbrel {

// One training, for one thread. Destroying it before Finish() leaves nothing behind.
class TrainingJob {
 public:
  virtual ~TrainingJob() = default;

  // A clip that cannot be used is skipped, and the receipt says why. An error ends the job.
  virtual absl::StatusOr<v1::TrainingReceipt> Add(const v1::TrainingClip& clip) = 0;
  // Trains, and stores the model.
  virtual absl::StatusOr<v1::ModelInfo> Finish(const Progress& progress) = 0;
};

// Timbrel's calls, as the protos define them. Service answers them in this process, and the
// client library through a server. Every call is thread-safe, and the Api must outlive its jobs.
class Api {
 public:
  virtual ~Api() = default;

  virtual absl::StatusOr<v1::ClassifyResponse> Classify(const v1::ClassifyRequest& request) = 0;
  virtual absl::StatusOr<v1::ExtractFeaturesResponse> ExtractFeatures(
      const v1::ExtractFeaturesRequest& request) = 0;
  virtual absl::StatusOr<v1::TrackPartialsResponse> TrackPartials(
      const v1::TrackPartialsRequest& request) = 0;

  virtual absl::StatusOr<v1::TranscribeResponse> Transcribe(
      const v1::TranscribeRequest& request) = 0;
  // Sends `first`, then what `read` gives until that is empty. The two callbacks may run on
  // different threads.
  virtual absl::Status Listen(const v1::ListenRequest& first,
                              const std::function<std::string()>& read,
                              const std::function<void(const v1::ListenResponse&)>& on_event) = 0;

  virtual absl::StatusOr<v1::GetModelResponse> GetModel(const v1::GetModelRequest& request) = 0;
  virtual absl::StatusOr<v1::ListModelsResponse> ListModels(
      const v1::ListModelsRequest& request) = 0;
  virtual absl::StatusOr<v1::PushModelResponse> PushModel(const v1::PushModelRequest& request) = 0;
  virtual absl::StatusOr<v1::PullModelResponse> PullModel(const v1::PullModelRequest& request) = 0;
  virtual absl::StatusOr<v1::DeleteModelResponse> DeleteModel(
      const v1::DeleteModelRequest& request) = 0;
  virtual absl::StatusOr<std::unique_ptr<TrainingJob>> Train(const v1::TrainingStart& start) = 0;

  // Gives clip `i` of a pool, or nothing to leave it out. After a retry it is asked again.
  using PooledClip = std::function<std::optional<v1::ClassifyTogetherRequest>(size_t i)>;
  virtual absl::StatusOr<v1::ClassifyTogetherResponse> ClassifyTogether(
      size_t /*count*/, const PooledClip& /*clip*/) {
    return absl::UnimplementedError("clips cannot be pooled here");
  }

  virtual absl::StatusOr<v1::CheckResponse> Check(const v1::CheckRequest& /*request*/) {
    return absl::UnimplementedError("takes cannot be checked here");
  }

  virtual absl::StatusOr<v1::SetAliasResponse> SetAlias(const v1::SetAliasRequest& /*request*/) {
    return absl::UnimplementedError("models have no aliases here");
  }
};

}  // namespace timbrel

#endif  // TIMBREL_API_API_H_
