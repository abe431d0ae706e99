#include "server/service.h"

#include "absl/strings/str_format.h"
#include "models/default_model.h"
#include "server/feature_kinds.h"
#include "server/request_audio.h"

namespace timbrel {
namespace {

constexpr char kDefaultName[] = "default";

}  // namespace

absl::StatusOr<std::unique_ptr<Service>> Service::Create(const Options& options) {
  std::shared_ptr<const Model> model;
  if (!options.model_file.empty()) {
    TIMBREL_ASSIGN_OR_RETURN(model, Model::FromFile(options.model_file));
  }
  return std::unique_ptr<Service>(new Service(options.limits, std::move(model)));
}

absl::StatusOr<std::shared_ptr<const Model>> Service::FindModel(const std::string& name) const {
  if (name.empty() || name == kDefaultName) return model_ ? model_ : DefaultModel();
  return absl::NotFoundError(absl::StrFormat("there is no model \"%.100s\"", name));
}

absl::StatusOr<v1::ClassifyResponse> Service::Classify(const v1::ClassifyRequest& request,
                                                       const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const auto model, FindModel(request.model()));
  TIMBREL_ASSIGN_OR_RETURN(const Question question, model->Interpret(request));
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(request, limits_, interrupt));
  v1::ClassifyResponse response = model->Classify(audio.samples, question);
  ReportAudio(audio, response);
  response.set_model(kDefaultName);
  return response;
}

absl::StatusOr<v1::ExtractFeaturesResponse> Service::ExtractFeatures(
    const v1::ExtractFeaturesRequest& request, const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(request, limits_, interrupt));
  TIMBREL_ASSIGN_OR_RETURN(
      auto response, ComputeFeatures(audio.samples, request.kind(), request.options(), interrupt));
  ReportAudio(audio, response);
  return response;
}

absl::StatusOr<v1::TrackPartialsResponse> Service::TrackPartials(
    const v1::TrackPartialsRequest& request, const Interrupt& interrupt) {
  TIMBREL_ASSIGN_OR_RETURN(const Audio audio, DecodeRequest(request, limits_, interrupt));
  TIMBREL_ASSIGN_OR_RETURN(auto response, ComputePartials(audio.samples, request.options(),
                                                          request.include_audio(), interrupt));
  ReportAudio(audio, response);
  return response;
}

absl::StatusOr<v1::GetModelResponse> Service::GetModel(const v1::GetModelRequest& request) {
  TIMBREL_ASSIGN_OR_RETURN(const auto model, FindModel(request.model()));
  v1::GetModelResponse response;
  *response.mutable_model() = model->info();
  response.mutable_model()->set_name(kDefaultName);
  response.mutable_limits()->set_max_bytes(limits_.max_bytes);
  response.mutable_limits()->set_max_seconds(limits_.max_seconds);
  response.mutable_limits()->set_max_channels(limits_.max_channels);
  response.mutable_limits()->set_max_sample_rate_hz(limits_.max_rate_hz);
  return response;
}

}  // namespace timbrel
