#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_API_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_API_H_

#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "server/transport/gateway.h"

namespace timbrel {

// What Timbrel says over HTTP, whichever library carries it.

struct HttpRequest {
  std::string method;
  std::string path;
  std::vector<std::pair<std::string, std::string>> query;
  std::map<std::string, std::string> headers;  // By their names in lower case.
  std::string body;                            // As it was sent.
  Interrupt interrupt;

  // Empty if there is none.
  std::string Header(const std::string& name) const;
};

struct HttpReply {
  int status = 200;
  std::vector<std::pair<std::string, std::string>> headers;
  std::string body;
};

// Which pages in a browser may call.
struct WebAccess {
  // On loopback, no token keeps a foreign page out, so its Host or Origin must.
  bool loopback = false;
  std::vector<std::string> origins;  // Such as "https://app.example", or "*" for all.
  std::vector<std::string> hosts;    // Besides loopback's and those of the origins.
};

// Thread-safe. `gateway` must outlive it.
class HttpApi {
 public:
  enum class Routes { kMetrics, kApiAndPage };

  HttpApi(Gateway& gateway, Routes routes, WebAccess access)
      : gateway_(gateway), routes_(routes), access_(std::move(access)) {}

  // Pairs of a method and a path.
  std::vector<std::pair<std::string, std::string>> ListRoutes() const;

  // From all but the body: the reply, unless it takes the body or time. That includes the refusal
  // of a wrong token and of too large a Content-Length.
  std::optional<HttpReply> AnswerAtOnce(const HttpRequest& request) const;

  // Adds a piece to the body, within the limit and the budget.
  absl::Status Receive(absl::string_view piece, HttpRequest& request,
                       BodyBudget::Lease& lease) const;

  // For a request that AnswerAtOnce() left; it may wait for a worker. `received` says how the
  // upload went. Afterwards `lease` holds the reply in place of the body.
  HttpReply Answer(HttpRequest request, const absl::Status& received,
                   BodyBudget::Lease& lease) const;

  Gateway& gateway() const { return gateway_; }

 private:
  absl::Status CheckCaller(const HttpRequest& request) const;
  bool IsAllowedOrigin(const std::string& origin) const;
  std::optional<HttpReply> Route(const HttpRequest& request, const std::string& request_id) const;
  HttpReply WithCommonHeaders(const HttpRequest& request, const std::string& request_id,
                              HttpReply reply) const;

  Gateway& gateway_;
  Routes routes_;
  WebAccess access_;
};

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_API_H_
