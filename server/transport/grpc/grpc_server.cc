#include "server/transport/grpc/grpc_server.h"

#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/grpcpp.h>

#include <cstdlib>
#include <future>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "api/address.h"
#include "server/log.h"
#include "server/transport/grpc/grpc_handlers.h"

namespace timbrel {
namespace {

// Streams that wait for their callers need a thread each, besides the workers and the queue.
size_t MostWaitingStreams(const WorkGate::Options& work) {
  constexpr size_t kPerWorker = 64;
  return std::max(StreamWatch::kMostWaits, kPerWorker * work.workers);
}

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
  constexpr int kSpareThreads = 128;
  const WorkGate::Options& work = gateway.work_options();
  const int most_calls =
      work.workers + work.queue + static_cast<int>(MostWaitingStreams(work)) + kSpareThreads;
  builder.SetMaxReceiveMessageSize(
      static_cast<int>(LargestMessageBytes(gateway.service().limits())));
  grpc::ResourceQuota quota;
  quota.SetMaxThreads(most_calls);
  quota.Resize(gateway.bodies().bytes());
  builder.SetResourceQuota(quota);
  // gRPC would inflate a message whole before it looked at its size; GrpcCall does so within
  // bounds.
  builder.AddChannelArgument(GRPC_ARG_ENABLE_PER_MESSAGE_DECOMPRESSION, 0);

  // Keeping a few threads saves starting one for every call.
  builder.SetSyncServerOption(grpc::ServerBuilder::MAX_POLLERS, 2 * work.workers + 8);
  builder.AddChannelArgument(GRPC_ARG_MAX_CONCURRENT_STREAMS, most_calls);
}

// Left to itself, gRPC widens the window of every stream on a busy connection to as much as 32 MiB,
// and then ends streams to stay within its quota. It has no setting between that and a fixed one.
void FixWindows(grpc::ServerBuilder& builder) {
  constexpr int kStreamWindowBytes = 1 << 20;
  builder.AddChannelArgument(GRPC_ARG_HTTP2_BDP_PROBE, 0);
  builder.AddChannelArgument(GRPC_ARG_HTTP2_STREAM_LOOKAHEAD_BYTES, kStreamWindowBytes);
}

// To its handler, a call that the quota ends looks like one that the caller has cancelled. Only
// gRPC's trace tells them apart.
void PassOnGrpcLog() {
  static const bool kVerbose = std::getenv("GRPC_VERBOSITY") != nullptr;
  grpc_tracer_set_enabled("resource_quota", 1);
  if (!kVerbose) gpr_set_log_verbosity(GPR_LOG_SEVERITY_INFO);
  gpr_set_log_function([](gpr_log_func_args* entry) {
    if (absl::StrContains(entry->message, "abandon stream")) {
      Log(Severity::kWarning, "call ended by the memory quota",
          {{"message", entry->message}, {"remedy", "raise --body-bytes"}});
    } else if (kVerbose || entry->severity == GPR_LOG_SEVERITY_ERROR) {
      Log(Severity::kWarning, "grpc", {{"message", entry->message}});
    }
  });
}

void TendConnections(const GrpcServer::Options& options, grpc::ServerBuilder& builder) {
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_TIME_MS, 60000);
  // Clients may ask for signs of life this often.
  builder.AddChannelArgument(GRPC_ARG_HTTP2_MIN_RECV_PING_INTERVAL_WITHOUT_DATA_MS, 500);
  builder.AddChannelArgument(GRPC_ARG_KEEPALIVE_PERMIT_WITHOUT_CALLS, 1);
  if (options.connection_age_s > 0)
    builder.AddChannelArgument(GRPC_ARG_MAX_CONNECTION_AGE_MS,
                               static_cast<int>(1000 * options.connection_age_s));
}

}  // namespace

struct GrpcServer::State {
  State(Gateway& served, Options chosen)
      : gateway(served),
        options(std::move(chosen)),
        watch(options.idle_limit_s, MostWaitingStreams(served.work_options())) {}
  Gateway& gateway;
  Options options;
  StreamWatch watch;
  std::vector<std::shared_ptr<grpc::Service>> handlers;
  std::unique_ptr<grpc::Server> server;
  // gRPC starts no server without a service. This one answers UNIMPLEMENTED to all.
  grpc::CallbackGenericService no_service;
  std::unique_ptr<grpc::Server> health_server;
};

GrpcServer::GrpcServer(std::unique_ptr<State> state) : state_(std::move(state)) {}

absl::StatusOr<std::unique_ptr<GrpcServer>> GrpcServer::Start(Gateway& gateway,
                                                              const Options& options) {
  static std::once_flag prepared;
  std::call_once(prepared, [] {
    PassOnGrpcLog();
    grpc::EnableDefaultHealthCheckService(true);
  });
  const absl::StatusOr<Address> address = Address::Parse(options.address);
  const bool socket_file = IsSocketFile(options.address);
  if (!socket_file) TIMBREL_RETURN_IF_ERROR(address.status());
  int port = 0;
  TIMBREL_ASSIGN_OR_RETURN(const auto credentials, MakeServerCredentials(options.tls));
  auto state = std::make_unique<State>(gateway, options);
  grpc::ServerBuilder builder;
  builder.AddListeningPort(options.address, credentials, &port);
  builder.AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT,
                             0);  // Or a second server would silently share the port.
  BoundResources(gateway, builder);
  if (!options.wide_windows) FixWindows(builder);
  TendConnections(options, builder);
  state->handlers = MakeGrpcHandlers(gateway, state->watch);
  for (const auto& handlers : state->handlers) builder.RegisterService(handlers.get());
  state->server = builder.BuildAndStart();
  if (state->server == nullptr) {
    return absl::UnavailableError(absl::StrCat(
        "cannot listen on ", options.address,
        ": the port is in use, or the address is not this machine's",
        options.tls.key.empty() ? "" : ", or the TLS key does not fit its certificate"));
  }
  if (!options.health_address.empty()) {
    state->health_server =
        grpc::ServerBuilder()
            .AddListeningPort(options.health_address, grpc::InsecureServerCredentials())
            .AddChannelArgument(GRPC_ARG_ALLOW_REUSEPORT, 0)
            .RegisterCallbackGenericService(&state->no_service)
            .BuildAndStart();
    if (state->health_server == nullptr)
      Log(Severity::kWarning, "cannot listen for health checks",
          {{"address", options.health_address}});
  }
  for (const grpc::Server* server : {state->server.get(), state->health_server.get()}) {
    if (server == nullptr) continue;
    for (const std::string& name : ServiceNames())
      server->GetHealthCheckService()->SetServingStatus(name, true);
  }
  if (!socket_file) state->options.address = Address{address->host, port}.ToString();
  return std::unique_ptr<GrpcServer>(new GrpcServer(std::move(state)));
}

void GrpcServer::MarkNotServing() {
  state_->gateway.MarkNotServing();
  state_->server->GetHealthCheckService()->Shutdown();
  if (state_->health_server) state_->health_server->GetHealthCheckService()->Shutdown();
}

GrpcServer::~GrpcServer() {
  MarkNotServing();
  state_->watch.Drain();
  const auto deadline =
      std::chrono::system_clock::now() +
      std::chrono::milliseconds(static_cast<int64_t>(1000 * state_->options.drain_s));
  const auto stopped = std::async(std::launch::async, [&] { state_->server->Shutdown(deadline); });
  // A health Watch never ends by itself. It is cut once our own calls have ended, and their last
  // replies have had time to leave.
  constexpr auto kFlushTime = std::chrono::milliseconds(500);
  for (bool idle = false; stopped.wait_for(kFlushTime) != std::future_status::ready;) {
    if (idle) grpc_server_cancel_all_calls(state_->server->c_server());
    idle = state_->watch.open_calls == 0;
  }
  if (state_->health_server) state_->health_server->Shutdown(std::chrono::system_clock::now());
}

const std::string& GrpcServer::address() const { return state_->options.address; }

}  // namespace timbrel
