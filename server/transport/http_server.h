#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_SERVER_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_SERVER_H_

#include <memory>
#include <string>

#include "absl/status/statusor.h"
#include "api/credentials.h"
#include "server/transport/gateway.h"

namespace timbrel {

// Serves a gateway over HTTP (cpp-httplib).
class HttpServer {
 public:
  enum class Routes { kMetrics, kApiAndPage };

  // `gateway` must outlive the server. Port 0 takes a free one.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(Gateway& gateway, Routes routes,
                                                           const std::string& address,
                                                           const ServerTls& tls);

  // Stops taking requests, and finishes those under way.
  ~HttpServer();

  // With the port that was bound.
  const std::string& address() const;

 private:
  struct State;
  explicit HttpServer(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_SERVER_H_
