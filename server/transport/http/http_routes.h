#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_ROUTES_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_ROUTES_H_

#include "server/transport/gateway.h"

namespace httplib {
class Server;
}  // namespace httplib

namespace timbrel {

// For a program that has a cpp-httplib server of its own. That library bounds neither headers nor
// its buffers, so timbrel-server uses HttpServer.

// GET /metrics. `gateway` must outlive the server.
void AddMetricsRoute(Gateway& gateway, httplib::Server& server);

// The routes under /v1, and the page at GET /.
void AddApiRoutes(Gateway& gateway, httplib::Server& server);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_ROUTES_H_
