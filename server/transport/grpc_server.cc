#include "server/transport/grpc_server.h"

#include <grpcpp/ext/proto_server_reflection_plugin.h>
#include <grpcpp/grpcpp.h>

#include "absl/strings/str_cat.h"
#include "api/address.h"
#include "server/log.h"
#include "server/transport/grpc_handlers.h"

namespace timbrel {
namespace {

// Streams that wait for their callers need a thread each, besides the workers and the queue.
constexpr int kSpareThreads = 256;
constexpr int64_t kLeastModelUpload = int64_t{64} << 20;

absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeServerCredentials(
    const ServerTls& tls) {
  if (tls.certificate.empty() && tls.key.empty() && tls.client_ca.empty())
    return grpc::InsecureServerCredentials();
  if (tls.certificate.empty() || tls.key.empty())
    return absl::InvalidArgumentError("TLS needs both --tls-cert and --tls-key");
  grpc::SslServerCredentialsOptions options(
      tls.client_ca.empty() ? GRPC_SSL_DONT_REQUEST_CLIENT_CERTIFICATE
                            : GRPC_SSL_REQUEST_AND_REQUIRE_CLIENT_CERTIFICATE_AND_VERIFY);
  auto& pair = options.pem_key_cert_pairs.emplace_back();
  TIMBREL_ASSIGN_OR_RETURN(pair.cert_chain, ReadSecretFile(tls.certificate));
  TIMBREL_ASSIGN_OR_RETURN(pair.private_key, ReadSecretFile(tls.key));
  TIMBREL_ASSIGN_OR_RETURN(options.pem_root_certs, ReadSecretFile(tls.client_ca));
  return grpc::SslServerCredentials(options);
}

void BoundResources(Gateway& gateway, grpc::ServerBuilder& builder) {
  const WorkGate::Options& work = gateway.work_options();
  const int64_t message_bytes =
      std::max(gateway.service().limits().max_bytes, kLeastModelUpload) + (1 << 20);
  builder.SetMaxReceiveMessageSize(static_cast<int>(message_bytes));
  grpc::ResourceQuota quota;
  quota.SetMaxThreads(work.workers + work.queue + kSpareThreads);
  quota.Resize(work.queue_bytes +
               (work.workers + 2) * message_bytes);  // For what is still arriving.
  builder.SetResourceQuota(quota);
  // Keeping a few threads saves starting one for every call.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 2 * work.workers + 8);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS,
                             work.workers + work.queue + kSpareThreads);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60000);
}

}  // namespace

struct GrpcServer::State {
  explicit State(Options chosen) : options(std::move(chosen)), watch(options.idle_limit_s) {}
  Options options;
  StreamWatch watch;
  std::vector<std::shared_ptr<grpc::Service>> handlers;
  std::unique_ptr<grpc::Server> server;
};

GrpcServer::GrpcServer(std::unique_ptr<State> state) : state_(std::move(state)) {}

absl::StatusOr<std::unique_ptr<GrpcServer>> GrpcServer::Start(Gateway& gateway,
                                                              const Options& options) {
  static std::once_flag prepared;
  std::call_once(prepared, [] {
    gpr_set_log_function([](gpr_log_func_args* entry) {
      Log(Severity::kWarning, "grpc", {{"message", entry->message}});
    });
    grpc::EnableDefaultHealthCheckService(true);
    grpc::reflection::InitProtoReflectionServerBuilderPlugin();
  });
  const absl::StatusOr<Address> address = Address::Parse(options.address);
  const bool socket_file = IsSocketFile(options.address);
  if (!socket_file) TIMBREL_RETURN_IF_ERROR(address.status());
  int port = 0;
  TIMBREL_ASSIGN_OR_RETURN(const auto credentials, MakeServerCredentials(options.tls));
  auto state = std::make_unique<State>(options);
  grpc::ServerBuilder builder;
  builder.AddListeningPort(options.address, credentials, &port);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT,
                             0);  // Or a second server would silently share the port.
  BoundResources(gateway, builder);
  state->handlers = MakeGrpcHandlers(gateway, state->watch);
  for (const auto& handlers : state->handlers) builder.RegisterService(handlers.get());
  state->server = builder.BuildAndStart();
  if (state->server == nullptr) {
    return absl::UnavailableError(absl::StrCat(
        "cannot listen on ", options.address,
        ": the port is in use, or the address is not this machine's",
        options.tls.key.empty() ? "" : ", or the TLS key does not fit its certificate"));
  }
  for (const char* name :
       {"ClassifierService", "FeatureService", "ModelService", "TranscriptionService"}) {
    state->server->GetHealthCheckService()->SetServingStatus(absl::StrCat("timbrel.v1.", name),
                                                             true);
  }
  if (!socket_file) state->options.address = Address{address->host, port}.ToString();
  return std::unique_ptr<GrpcServer>(new GrpcServer(std::move(state)));
}

void GrpcServer::MarkNotServing() { state_->server->GetHealthCheckService()->Shutdown(); }

GrpcServer::~GrpcServer() {
  MarkNotServing();
  state_->watch.Drain();
  state_->server->Shutdown(
      std::chrono::system_clock::now() +
      std::chrono::milliseconds(static_cast<int64_t>(1000 * state_->options.drain_s)));
}

const std::string& GrpcServer::address() const { return state_->options.address; }

}  // namespace timbrel
