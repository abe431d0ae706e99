

#include <sys/resource.h>

#include <csignal>
#include <map>
#include <thread>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "api/json_value.h"
#include "audio/codecs/ffmpeg_decoder.h"
#include "base/files.h"
#include "base/version.h"
#include "cli/allocator.h"
#include "cli/flags.h"
#include "cli/locks.h"
#include "server/log.h"
#include "server/transport/grpc/grpc_server.h"
#include "server/transport/http/http_server.h"

namespace timbrel {
namespace {

struct ServerFlags {
  Service::Options service;
  GrpcServer::Options grpc;
  WorkGate::Options work{.workers = 0};
  HttpServer::Options http;
  std::string metrics;
  std::string ready_file;
  std::string classify_token_file;
  std::string admin_token_file;
  std::string log_level = "info";
  double drain_delay_s = 0.2;

  void AddTo(Flags& flags) {
    flags.Add("--listen", "HOST:PORT", &grpc.address,
              "Where to serve gRPC; port 0 takes a free one");
    flags.Add("--http", "HOST:PORT", &http.address,
              "Also serve JSON over HTTP, and a page to try it");
    flags
        .Add("--allow-origin", "LIST", &http.allowed_origins,
             "Web apps that may call --http, such as https://app.example; * for all")
        .SplitAtCommas();
    flags
        .Add("--allow-host", "LIST", &http.allowed_hosts,
             "Names besides loopback's that HTTP on loopback answers to, as behind a proxy")
        .SplitAtCommas();
    flags.Add("--metrics", "HOST:PORT", &metrics, "Serve Prometheus metrics here, at /metrics");
    flags.Add(
        "--health-listen", "ADDR", &grpc.health_address,
        "Also serve gRPC's health service alone here, never with TLS; HOST:PORT or unix:PATH");
    flags.Add("--ready-file", "FILE", &ready_file,
              "Write the addresses here, as JSON, once calls are answered");
    flags.Add("--models", "DIR", &service.model_folder, "The folder of named models");
    flags
        .Add("--threads", "N", &work.workers,
             "Clips at once, in each of the three lanes (default: the cores within the CPU quota)")
        .Within(1, 1024);
    flags.Add("--queue", "N", &work.queue, "Calls that may wait; more are refused")
        .Within(0, 10000);
    flags.Add("--queue-bytes", "N", &work.queue_bytes, "The size of the waiting calls together")
        .Within(0, 1e12);
    flags
        .Add("--body-bytes", "N", &work.body_bytes,
             "The memory for all requests and replies in flight (default: twice --queue-bytes)")
        .Within(0, 1e13);
    flags.Add("--wide-windows", "", &grpc.wide_windows,
              "Faster uploads from afar; but a gRPC stream may then hold 32 MiB of --body-bytes");
    AddLimitFlags(flags, service.limits);
    flags.Add("--max-training-clips", "N", &service.max_training_clips, "In one training")
        .Within(0, 1e8);
    flags
        .Add("--idle-seconds", "S", &grpc.idle_limit_s,
             "End a stream or a connection that waits this long for its caller")
        .Within(0.01, 1e6);
    flags
        .Add("--connection-seconds", "S", &grpc.connection_age_s,
             "Then a client connects anew, and so finds new replicas; 0 for never")
        .Within(0, 1e6);
    flags.Add("--tls-cert", "FILE", &grpc.tls.certificate, "The server's certificate chain (PEM)");
    flags.Add("--tls-key", "FILE", &grpc.tls.key, "Its private key");
    flags.Add("--tls-client-ca", "FILE", &grpc.tls.client_ca,
              "Demand client certificates from this authority");
    flags.Add("--classify-token-file", "FILE", &classify_token_file,
              "The token for using models; or set TIMBREL_CLASSIFY_TOKEN");
    flags.Add("--admin-token-file", "FILE", &admin_token_file,
              "The token for changing them; or set TIMBREL_ADMIN_TOKEN");
    flags
        .Add("--drain-delay", "S", &drain_delay_s,
             "After SIGTERM, keep answering this long while health says no")
        .Within(0, 3600);
    flags.Add("--drain-seconds", "S", &grpc.drain_s, "Then give calls under way this long")
        .Within(0, 86400);
    flags.Add("--log-level", "LEVEL", &log_level, "debug logs every call")
        .OneOf({"debug", "info", "warning", "error"});
  }
};

absl::StatusOr<Authorizer> MakeAuthorizer(const ServerFlags& flags) {
  Authorizer authorizer{.loopback_only = IsLoopback(flags.grpc.address)};
  TIMBREL_ASSIGN_OR_RETURN(authorizer.classify_token,
                           ReadToken(flags.classify_token_file, "TIMBREL_CLASSIFY_TOKEN"));
  TIMBREL_ASSIGN_OR_RETURN(authorizer.admin_token,
                           ReadToken(flags.admin_token_file, "TIMBREL_ADMIN_TOKEN"));
  if (!authorizer.loopback_only && flags.grpc.tls.certificate.empty())
    Log(Severity::kWarning, "serving off loopback without TLS");
  return authorizer;
}

absl::StatusOr<std::unique_ptr<HttpServer>> StartHttpIfAsked(Gateway& gateway,
                                                             HttpServer::Routes routes,
                                                             const ServerFlags& flags) {
  HttpServer::Options options = flags.http;
  options.idle_limit_s = flags.grpc.idle_limit_s;
  if (routes == HttpServer::Routes::kMetrics) {
    options.address = flags.metrics;
    options.drain_s = 0;
  } else {
    options.tls = flags.grpc.tls;
    options.drain_s = flags.grpc.drain_s;
  }
  if (options.address.empty()) return nullptr;
  return HttpServer::StartWith(gateway, routes, options);
}

absl::Status CheckFlags(const ServerFlags& flags) {
  const int64_t least = LeastBodyBytes(flags.service.limits);
  if (flags.work.body_bytes > 0 && flags.work.body_bytes < least)
    return absl::InvalidArgumentError(
        absl::StrCat("--body-bytes must be at least ", least, " for the largest upload to pass"));
  for (const std::string& origin : flags.http.allowed_origins) {
    if (origin != "*" && !absl::StrContains(origin, "://"))
      return absl::InvalidArgumentError(
          "--allow-origin takes a scheme and a host, such as https://app.example");
  }
  return absl::OkStatus();
}

// Each connection is a file, and many systems start a process with room for only 1,024.
void AllowAllFiles() {
  rlimit files{};
  if (getrlimit(RLIMIT_NOFILE, &files) != 0) return;
  files.rlim_cur = files.rlim_max;
  setrlimit(RLIMIT_NOFILE, &files);
}

absl::Status Serve(ServerFlags& flags) {
  TIMBREL_RETURN_IF_ERROR(CheckFlags(flags));
  AllowAllFiles();
  // Blocked before any thread starts, so that only sigwait() sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);  // A write then fails as on a full disk.
  if (flags.work.workers == 0) flags.work.workers = AvailableCores();
  flags.service.training_threads = flags.work.workers;
  TurnOffDeadlockDetection();
  KeepFreedMemory();
  RestrainFfmpegInThisProcess();
  LimitArenas(2 * flags.work.workers);

  if (!flags.service.model_folder.empty())
    TIMBREL_RETURN_IF_ERROR(MakeFolder(flags.service.model_folder));
  TIMBREL_ASSIGN_OR_RETURN(const auto service, Service::Create(flags.service));
  TIMBREL_ASSIGN_OR_RETURN(const v1::ListModelsResponse models, service->ListModels({}));
  TIMBREL_ASSIGN_OR_RETURN(Authorizer authorizer, MakeAuthorizer(flags));
  Gateway gateway(*service, std::move(authorizer), flags.work);
  TIMBREL_ASSIGN_OR_RETURN(const auto metrics,
                           StartHttpIfAsked(gateway, HttpServer::Routes::kMetrics, flags));
  TIMBREL_ASSIGN_OR_RETURN(auto grpc, GrpcServer::Start(gateway, flags.grpc));
  TIMBREL_ASSIGN_OR_RETURN(const auto http,
                           StartHttpIfAsked(gateway, HttpServer::Routes::kApiAndPage, flags));
  Log(Severity::kInfo, "listening",
      {{"address", grpc->address()},
       {"http", http ? http->address() : ""},
       {"metrics", metrics ? metrics->address() : ""},
       {"version", Version()},
       {"threads", std::to_string(flags.work.workers)},
       {"models", std::to_string(models.models_size())}});
  if (!flags.ready_file.empty()) {
    const Json addresses = {{"address", grpc->address()},
                            {"http", http ? http->address() : ""},
                            {"metrics", metrics ? metrics->address() : ""}};
    TIMBREL_RETURN_IF_ERROR(WriteScratchFile(flags.ready_file, JsonLine(addresses)));
  }
  int signal = 0;
  sigwait(&stop_signals, &signal);
  grpc->MarkNotServing();
  if (!flags.ready_file.empty()) std::remove(flags.ready_file.c_str());
  Log(Severity::kInfo, "draining");
  std::this_thread::sleep_for(std::chrono::duration<double>(flags.drain_delay_s));
  // Both drain at once.
  if (http) http->BeginDrain();
  grpc.reset();
  return absl::OkStatus();
}

int RunServer(ServerFlags& flags) {
  using enum Severity;
  StartLogging(std::map<std::string, Severity>{{"debug", kDebug},
                                               {"info", kInfo},
                                               {"warning", kWarning},
                                               {"error", kError}}[flags.log_level]);
  const absl::Status status = Serve(flags);
  if (!status.ok()) Log(kError, "failed", {{"error", std::string(status.message())}});
  return status.ok() ? kExitDone : kExitFailed;
}

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  timbrel::ServerFlags flags;
  timbrel::Flags program(
      "timbrel-server", "Serves Timbrel's note and instrument classifier over gRPC.",
      "  timbrel-server --listen 127.0.0.1:50051 --models models/\n"
      "  timbrel-server --listen 0.0.0.0:50051 --tls-cert server.pem --tls-key server.key \\\n"
      "    --classify-token-file classify.token --admin-token-file admin.token",
      "TIMBREL");
  flags.AddTo(program);
  program.OnRun([&] { return timbrel::RunServer(flags); });
  return program.Run(argc, argv);
}
