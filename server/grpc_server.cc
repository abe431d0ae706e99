#include "server/grpc_server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>

#include "absl/strings/str_cat.h"
#include "server/grpc_status.h"
#include "timbrel/v1/classifier.grpc.pb.h"
#include "timbrel/v1/features.grpc.pb.h"
#include "timbrel/v1/models.grpc.pb.h"

namespace timbrel {
namespace {

template <typename Response>
grpc::Status Reply(absl::StatusOr<Response> result, Response* response) {
  if (!result.ok()) return ToGrpc(result.status());
  *response = *std::move(result);
  return grpc::Status::OK;
}

Interrupt InterruptOf(grpc::ServerContext* context) {
  return [context] {
    return context->IsCancelled() ? absl::CancelledError("the call was cancelled")
                                  : absl::OkStatus();
  };
}

class FeatureHandlers final : public v1::FeatureService::Service {
 public:
  explicit FeatureHandlers(timbrel::Service& service) : service_(service) {}

  grpc::Status ExtractFeatures(grpc::ServerContext* context,
                               const v1::ExtractFeaturesRequest* request,
                               v1::ExtractFeaturesResponse* response) override {
    return Reply(service_.ExtractFeatures(*request, InterruptOf(context)), response);
  }

  grpc::Status TrackPartials(grpc::ServerContext* context, const v1::TrackPartialsRequest* request,
                             v1::TrackPartialsResponse* response) override {
    return Reply(service_.TrackPartials(*request, InterruptOf(context)), response);
  }

 private:
  timbrel::Service& service_;
};

class ClassifierHandlers final : public v1::ClassifierService::Service {
 public:
  explicit ClassifierHandlers(timbrel::Service& service) : service_(service) {}

  grpc::Status Classify(grpc::ServerContext* context, const v1::ClassifyRequest* request,
                        v1::ClassifyResponse* response) override {
    return Reply(service_.Classify(*request, InterruptOf(context)), response);
  }

 private:
  timbrel::Service& service_;
};

class ModelHandlers final : public v1::ModelService::Service {
 public:
  explicit ModelHandlers(timbrel::Service& service) : service_(service) {}

  grpc::Status GetModel(grpc::ServerContext*, const v1::GetModelRequest* request,
                        v1::GetModelResponse* response) override {
    return Reply(service_.GetModel(*request), response);
  }

 private:
  timbrel::Service& service_;
};

}  // namespace

struct GrpcServer::State {
  State(Service& service, Options chosen)
      : options(std::move(chosen)), classifier(service), features(service), models(service) {}
  Options options;
  ClassifierHandlers classifier;
  FeatureHandlers features;
  ModelHandlers models;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(std::unique_ptr<State> state) : state_(std::move(state)) {}

absl::StatusOr<std::unique_ptr<GrpcServer>> GrpcServer::Start(Service& service,
                                                              const Options& options) {
  grpc::EnableDefaultHealthCheckService(true);
  grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  auto state = std::make_unique<State>(service, options);
  grpc::ServerBuilder builder;
  int port = 0;
  builder.AddListeningPort(options.address, grpc::InsecureServerCredentials(), &port);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0);
  builder.SetMaxReceiveMessageSize(static_cast<int>(service.limits().max_bytes) + (1 << 20));
  builder.RegisterService(&state->classifier)
      .RegisterService(&state->features)
      .RegisterService(&state->models);
  state->server = builder.BuildAndStart();
  if (state->server == nullptr) {
    return absl::UnavailableError(
        absl::StrCat("cannot listen on ", options.address,
                     "; the port is in use, or the address is not this machine's"));
  }
  state->options.address =
      absl::StrCat(options.address.substr(0, options.address.rfind(':')), ":", port);
  return std::unique_ptr<GrpcServer>(new GrpcServer(std::move(state)));
}

GrpcServer::~GrpcServer() {
  state_->server->GetHealthCheckService()->Shutdown();
  state_->server->Shutdown(
      std::chrono::system_clock::now() +
      std::chrono::milliseconds(static_cast<int64_t>(1000 * state_->options.drain_s)));
}

const std::string& GrpcServer::address() const { return state_->options.address; }

}  // namespace timbrel
