#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_ROUTES_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_ROUTES_H_

#include "server/transport/gateway.h"

namespace httplib {
class Server;
}  // namespace httplib

namespace timbrel {

// GET /metrics. `gateway` must outlive the server.
void AddMetricsRoute(Gateway& gateway, httplib::Server& server);

// POST /v1/classify, /v1/transcribe and /v1/features, and the page at GET /.
void AddApiRoutes(Gateway& gateway, httplib::Server& server);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_ROUTES_H_
