#ifndef TIMBREL_SERVER_SERVICE_H_
#define TIMBREL_SERVER_SERVICE_H_

#include <memory>

#include "audio/audio.h"
#include "audio/mono_sink.h"
#include "models/model.h"
#include "server/api.h"

namespace timbrel {

// Answers Timbrel's calls. The server and the embedded command both run this one code path.
class Service : public Api {
 public:
  struct Options {
    AudioLimits limits;
    std::string model_file;  // Answers in place of the built-in model.
  };

  static absl::StatusOr<std::unique_ptr<Service>> Create(const Options& options);

  absl::StatusOr<v1::ClassifyResponse> Classify(const v1::ClassifyRequest& request) override {
    return Classify(request, {});
  }
  absl::StatusOr<v1::ClassifyResponse> Classify(const v1::ClassifyRequest& request,
                                                const Interrupt& interrupt);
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
  absl::StatusOr<v1::GetModelResponse> GetModel(const v1::GetModelRequest& request) override;

  const AudioLimits& limits() const { return limits_; }

 private:
  Service(const AudioLimits& limits, std::shared_ptr<const Model> model)
      : limits_(limits), model_(std::move(model)) {}
  absl::StatusOr<std::shared_ptr<const Model>> FindModel(const std::string& name) const;

  AudioLimits limits_;
  std::shared_ptr<const Model> model_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_SERVICE_H_
