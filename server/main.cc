#include <csignal>

#include "audio/status_macros.h"
#include "models/version.h"
#include "server/flags.h"
#include "server/grpc_server.h"
#include "server/log.h"
#include "server/service.h"

namespace timbrel {
namespace {

absl::Status Serve(const Service::Options& service_options,
                   const GrpcServer::Options& server_options) {
  // Blocked before any thread starts, so that only sigwait() sees them.
  sigset_t stop_signals;
  sigemptyset(&stop_signals);
  sigaddset(&stop_signals, SIGTERM);
  sigaddset(&stop_signals, SIGINT);
  pthread_sigmask(SIG_BLOCK, &stop_signals, nullptr);
  TIMBREL_ASSIGN_OR_RETURN(const auto service, Service::Create(service_options));
  TIMBREL_ASSIGN_OR_RETURN(const auto server, GrpcServer::Start(*service, server_options));
  Log(Severity::kInfo, "listening", {{"address", server->address()}, {"version", Version()}});
  int signal = 0;
  sigwait(&stop_signals, &signal);
  Log(Severity::kInfo, "draining");
  return absl::OkStatus();
}

}  // namespace
}  // namespace timbrel

int main(int argc, char** argv) {
  timbrel::Service::Options service;
  timbrel::GrpcServer::Options server;
  timbrel::Flags flags("timbrel-server", "Serves Timbrel over gRPC.",
                       "  timbrel-server --listen 127.0.0.1:50051", "TIMBREL");
  flags.Add("--listen", "HOST:PORT", &server.address,
            "Where to serve gRPC; port 0 takes a free one");
  timbrel::AddLimitFlags(flags, service.limits);
  flags.OnRun([&] {
    timbrel::StartLogging(timbrel::Severity::kInfo);
    const absl::Status status = timbrel::Serve(service, server);
    if (!status.ok())
      timbrel::Log(timbrel::Severity::kError, "failed", {{"error", std::string(status.message())}});
    return status.ok() ? timbrel::kExitDone : timbrel::kExitFailed;
  });
  return flags.Run(argc, argv);
}
