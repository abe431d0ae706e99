#ifndef TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_SERVER_H_
#define TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_SERVER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "api/credentials.h"
#include "server/transport/gateway.h"

namespace timbrel {

// Serves a gateway over gRPC, with standard health and reflection.
class GrpcServer {
 public:
  struct Options {
    std::string address = "127.0.0.1:50051";  // Port 0 takes a free one.
    ServerTls tls;
    double idle_limit_s = 60;  // For a stream whose caller neither sends nor reads.
    double drain_s = 20;
    // A connection then takes no new calls. Only so does a client look for new replicas.
    double connection_age_s = 20;
    // For a probe that has no certificates. If it cannot be bound, that is only logged.
    std::string health_address;
    // Fills a long link, but many streams that send ahead may then overrun the memory quota.
    bool wide_windows = false;
  };

  // `gateway` must outlive the server.
  static absl::StatusOr<std::unique_ptr<GrpcServer>> Start(Gateway& gateway,
                                                           const Options& options);

  // Stops taking calls, and gives those under way `drain_s` to finish.
  ~GrpcServer();

  // Calls are still answered, while balancers learn to send them elsewhere.
  void MarkNotServing();

  // With the port that was bound.
  const std::string& address() const;

 private:
  struct State;
  explicit GrpcServer(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_GRPC_GRPC_SERVER_H_
