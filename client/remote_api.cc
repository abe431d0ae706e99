#include "client/remote_api.h"

#include <grpcpp/grpcpp.h>

#include "absl/strings/str_cat.h"
#include "server/grpc_status.h"
#include "timbrel/v1/classifier.grpc.pb.h"
#include "timbrel/v1/features.grpc.pb.h"
#include "timbrel/v1/models.grpc.pb.h"

namespace timbrel {
namespace {

class RemoteApi final : public Api {
 public:
  RemoteApi(const std::shared_ptr<grpc::Channel>& channel, ConnectionOptions options)
      : options_(std::move(options)), classifier_(channel), features_(channel), models_(channel) {}

  absl::StatusOr<v1::ClassifyResponse> Classify(const v1::ClassifyRequest& request) override {
    return Call(classifier_, &v1::ClassifierService::Stub::Classify, request);
  }

  absl::StatusOr<v1::ExtractFeaturesResponse> ExtractFeatures(
      const v1::ExtractFeaturesRequest& request) override {
    return Call(features_, &v1::FeatureService::Stub::ExtractFeatures, request);
  }

  absl::StatusOr<v1::TrackPartialsResponse> TrackPartials(
      const v1::TrackPartialsRequest& request) override {
    return Call(features_, &v1::FeatureService::Stub::TrackPartials, request);
  }

  absl::StatusOr<v1::GetModelResponse> GetModel(const v1::GetModelRequest& request) override {
    return Call(models_, &v1::ModelService::Stub::GetModel, request);
  }

 private:
  template <typename Stub, typename Request, typename Response>
  absl::StatusOr<Response> Call(Stub& stub,
                                grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                                             Response*),
                                const Request& request) {
    grpc::ClientContext context;
    context.set_deadline(
        std::chrono::system_clock::now() +
        std::chrono::milliseconds(static_cast<int64_t>(1000 * options_.timeout_s)));
    Response response;
    const absl::Status status = FromGrpc((stub.*method)(&context, request, &response));
    if (absl::IsUnavailable(status))
      return absl::UnavailableError(absl::StrCat("cannot reach a server at ", options_.address));
    if (!status.ok()) return status;
    return response;
  }

  ConnectionOptions options_;
  v1::ClassifierService::Stub classifier_;
  v1::FeatureService::Stub features_;
  v1::ModelService::Stub models_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<Api>> Connect(const ConnectionOptions& options) {
  grpc::ChannelArguments arguments;
  arguments.SetMaxReceiveMessageSize(1 << 29);
  return std::make_unique<RemoteApi>(
      grpc::CreateCustomChannel(options.address, grpc::InsecureChannelCredentials(), arguments),
      options);
}

}  // namespace timbrel
