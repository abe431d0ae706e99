#include "server/transport/http_server.h"

#include <httplib.h>

#include <future>

#include "absl/strings/str_cat.h"
#include "api/address.h"
#include "server/transport/http_routes.h"

namespace timbrel {
namespace {

absl::StatusOr<std::unique_ptr<httplib::Server>> MakeHttplibServer(const ServerTls& tls) {
  if (tls.certificate.empty()) return std::make_unique<httplib::Server>();
  auto server =
      std::make_unique<httplib::SSLServer>(tls.certificate.c_str(), tls.key.c_str(),
                                           tls.client_ca.empty() ? nullptr : tls.client_ca.c_str());
  if (!server->is_valid())
    return absl::InvalidArgumentError("cannot use the TLS certificate and key for HTTP");
  return server;
}

}  // namespace

struct HttpServer::State {
  std::unique_ptr<httplib::Server> server;
  std::string address;
  std::future<bool> listening;
};

HttpServer::HttpServer(std::unique_ptr<State> state) : state_(std::move(state)) {}

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(Gateway& gateway, Routes routes,
                                                              const std::string& address,
                                                              const ServerTls& tls) {
  TIMBREL_ASSIGN_OR_RETURN(Address bound, Address::Parse(address));
  auto state = std::make_unique<State>();
  TIMBREL_ASSIGN_OR_RETURN(state->server, MakeHttplibServer(tls));
  httplib::Server& server = *state->server;
  // In place of its default, SO_REUSEPORT, with which a second server would share the port.
  server.set_socket_options([](int socket) {
    const int on = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
  });
  // One request a connection: after a refusal, its unread body must not pass for the next request.
  server.set_keep_alive_max_count(1).set_keep_alive_timeout(2).set_tcp_nodelay(true);
  (routes == Routes::kMetrics ? AddMetricsRoute : AddApiRoutes)(gateway, server);
  if (bound.port == 0) {
    bound.port = server.bind_to_any_port(bound.host);
  } else if (!server.bind_to_port(bound.host, bound.port)) {
    bound.port = -1;
  }
  if (bound.port < 0)
    return absl::UnavailableError(
        absl::StrCat("cannot listen on ", address,
                     ": the port is in use, or the address is not this machine's"));
  state->address = bound.ToString();
  state->listening =
      std::async(std::launch::async, [&server] { return server.listen_after_bind(); });
  // stop() does nothing before the loop runs.
  while (!server.is_running() &&
         state->listening.wait_for(std::chrono::milliseconds(1)) == std::future_status::timeout) {
  }
  return std::unique_ptr<HttpServer>(new HttpServer(std::move(state)));
}

HttpServer::~HttpServer() {
  state_->server->stop();
  state_->listening.wait();
}

const std::string& HttpServer::address() const { return state_->address; }

}  // namespace timbrel
