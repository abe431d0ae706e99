#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_SERVER_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_SERVER_H_

#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "api/credentials.h"
#include "server/transport/gateway.h"
#include "server/transport/http/http_api.h"

namespace timbrel {

// Serves a gateway over HTTP (libmicrohttpd). One thread carries all connections, and a request
// gets its own only once its body is whole.
class HttpServer {
 public:
  using Routes = HttpApi::Routes;

  struct Options {
    std::string address;
    ServerTls tls;
    double idle_limit_s = 60;  // For a caller that stalls.
    double drain_s = 20;
    std::vector<std::string> allowed_origins;  // As in WebAccess.
    std::vector<std::string> allowed_hosts;
  };

  // `gateway` must outlive the server. Port 0 takes a free one.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(Gateway& gateway, Routes routes,
                                                           const std::string& address,
                                                           const ServerTls& tls);
  static absl::StatusOr<std::unique_ptr<HttpServer>> StartWith(Gateway& gateway, Routes routes,
                                                               const Options& options);

  // Stops taking connections. The requests under way have `drain_s` from now.
  void BeginDrain();

  // Drains, and ends what is left.
  ~HttpServer();

  // With the port that was bound.
  const std::string& address() const;

 private:
  struct State;
  explicit HttpServer(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_SERVER_H_
