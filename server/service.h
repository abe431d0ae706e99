#ifndef TIMBREL_SERVER_SERVICE_H_
#define TIMBREL_SERVER_SERVICE_H_

#include <atomic>
#include <memory>
#include <optional>

#include "api/api.h"
#include "audio/audio.h"
#include "audio/codecs/mono_sink.h"
#include "models/model_store.h"
#include "server/classify_together_call.h"
#include "server/listener.h"
#include "server/listening_sessions.h"

namespace timbrel {

// Answers Timbrel's calls. The server and the embedded command both run this one code path.
// The overloads with an Interrupt stop when it says so.
class Service : public Api {
 public:
  struct Options {
    AudioLimits limits;
    std::string model_file;    // Answers in place of the built-in model.
    std::string model_folder;  // Holds named models.
    int max_training_clips = 100000;
    int training_threads = 1;
    int transcription_threads = 1;  // For each call.
  };

  static absl::StatusOr<std::unique_ptr<Service>> Create(const Options& options);

  absl::StatusOr<v1::ClassifyResponse> Classify(const v1::ClassifyRequest& request) override {
    return Classify(request, {});
  }
  absl::StatusOr<v1::ClassifyResponse> Classify(const v1::ClassifyRequest& request,
                                                const Interrupt& interrupt);
  absl::StatusOr<v1::ClassifyTogetherResponse> ClassifyTogether(size_t count,
                                                                const PooledClip& clip) override;
  // Reads all but the audio from `first`.
  absl::StatusOr<std::unique_ptr<ClassifyTogetherCall>> StartGathering(
      const v1::ClassifyRequest& first);

  absl::StatusOr<v1::ExtractFeaturesResponse> ExtractFeatures(
      const v1::ExtractFeaturesRequest& request) override {
    return ExtractFeatures(request, {});
  }
  absl::StatusOr<v1::ExtractFeaturesResponse> ExtractFeatures(
      const v1::ExtractFeaturesRequest& request, const Interrupt& interrupt);
  absl::StatusOr<v1::TrackPartialsResponse> TrackPartials(
      const v1::TrackPartialsRequest& request) override {
    return TrackPartials(request, {});
  }
  absl::StatusOr<v1::TrackPartialsResponse> TrackPartials(const v1::TrackPartialsRequest& request,
                                                          const Interrupt& interrupt);

  absl::StatusOr<v1::TranscribeResponse> Transcribe(const v1::TranscribeRequest& request) override {
    return Transcribe(request, {});
  }
  absl::StatusOr<v1::TranscribeResponse> Transcribe(const v1::TranscribeRequest& request,
                                                    const Interrupt& interrupt);
  absl::StatusOr<v1::CheckResponse> Check(const v1::CheckRequest& request) override {
    return Check(request, {});
  }
  absl::StatusOr<v1::CheckResponse> Check(const v1::CheckRequest& request,
                                          const Interrupt& interrupt);
  absl::Status Listen(const v1::ListenRequest& first, const std::function<std::string()>& read,
                      const std::function<void(const v1::ListenResponse&)>& on_event) override;
  absl::StatusOr<std::unique_ptr<Listener>> StartListening(const v1::ListenRequest& first);
  absl::StatusOr<v1::ListenPieceResponse> ListenPiece(const v1::ListenPieceRequest& piece,
                                                      const Interrupt& interrupt);

  absl::StatusOr<v1::GetModelResponse> GetModel(const v1::GetModelRequest& request) override;
  absl::StatusOr<v1::ListModelsResponse> ListModels(const v1::ListModelsRequest& request) override;
  absl::StatusOr<v1::PushModelResponse> PushModel(const v1::PushModelRequest& request) override;
  absl::StatusOr<v1::PullModelResponse> PullModel(const v1::PullModelRequest& request) override;
  absl::StatusOr<v1::DeleteModelResponse> DeleteModel(
      const v1::DeleteModelRequest& request) override;
  absl::StatusOr<v1::SetAliasResponse> SetAlias(const v1::SetAliasRequest& request) override;
  // One at a time, which bounds the memory.
  absl::StatusOr<std::unique_ptr<TrainingJob>> Train(const v1::TrainingStart& start) override;

  const AudioLimits& limits() const { return options_.limits; }

 private:
  Service(Options options, std::shared_ptr<const Model> file_model);
  absl::StatusOr<NamedModel> FindModel(const std::string& reference);
  absl::StatusOr<ModelStore*> Store();

  Options options_;
  std::shared_ptr<const Model> file_model_;
  std::optional<ModelStore> store_;
  ListeningSessions sessions_;
  std::atomic<bool> training_ = false;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_SERVICE_H_
