#include "server/transport/http/http_api.h"

#include <algorithm>
#include <array>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "api/address.h"
#include "api/json.h"
#include "api/json_value.h"
#include "server/transport/http/http_upload.h"
#include "server/transport/inflate.h"
#include "timbrel_page.h"

namespace timbrel {
namespace {

constexpr char kJsonType[] = "application/json";
constexpr char kPagePolicy[] =
    "default-src 'none'; script-src 'unsafe-inline' blob:; style-src 'unsafe-inline'; "
    "connect-src 'self'; img-src data:; media-src blob:";

int HttpStatusOf(const absl::Status& status) {
  using enum absl::StatusCode;
  const std::map<absl::StatusCode, int> numbers = {
      {kInvalidArgument, 400},   {kFailedPrecondition, 400}, {kUnauthenticated, 401},
      {kPermissionDenied, 403},  {kNotFound, 404},           {kOutOfRange, 413},
      {kResourceExhausted, 429}, {kUnavailable, 503},        {kDeadlineExceeded, 504}};
  return numbers.contains(status.code()) ? numbers.at(status.code()) : 500;
}

HttpReply ReplyOf(const char* type, std::string body, int status = 200) {
  return {status, {{"Content-Type", type}}, std::move(body)};
}

HttpReply ErrorReply(const absl::Status& status) {
  HttpReply reply = ReplyOf(kJsonType, JsonLine(ErrorAsJson(status)), HttpStatusOf(status));
  if (absl::IsUnauthenticated(status)) reply.headers.emplace_back("WWW-Authenticate", "Bearer");
  if (absl::IsResourceExhausted(status)) reply.headers.emplace_back("Retry-After", "1");
  return reply;
}

using JsonOrError = absl::StatusOr<std::string>;

// Inflating, parsing and writing JSON cost as much as the work itself, so all of it takes a worker.
template <typename Request, typename Response,
          absl::StatusOr<Response> (Service::*method)(const Request&, const Interrupt&)>
JsonOrError AnswerUpload(Gateway& gateway, const Gateway::Call& call, HttpRequest& http,
                         BodyBudget::Lease& lease) {
  std::string json;
  std::optional<Request> request;
  const WorkGate::Demand demand{.request_bytes = std::ssize(http.body), .repeatable = true};
  TIMBREL_RETURN_IF_ERROR(gateway.gate().Submit(demand, call.interrupt, [&] {
    if (!request)
      TIMBREL_RETURN_IF_ERROR(
          ReadUpload(http, gateway.service().limits(), lease, request.emplace()));
    Response response;
    TIMBREL_RETURN_IF_ERROR(gateway.Work(call, method, *request, response));
    TIMBREL_ASSIGN_OR_RETURN(json, MessageToJsonLine(response));
    return absl::OkStatus();
  }));
  return json;
}

JsonOrError AnswerModels(Gateway& gateway, const Gateway::Call&, HttpRequest&, BodyBudget::Lease&) {
  TIMBREL_ASSIGN_OR_RETURN(const v1::ListModelsResponse models, gateway.service().ListModels({}));
  return MessageToJsonLine(models);
}

// A route that is one of the service's calls.
struct CallRoute {
  absl::string_view method;
  absl::string_view path;
  const char* name;
  JsonOrError (*answer)(Gateway&, const Gateway::Call&, HttpRequest&, BodyBudget::Lease&);
};

constexpr std::array kCallRoutes = {
    CallRoute{"POST", "/v1/classify", "Classify",
              AnswerUpload<v1::ClassifyRequest, v1::ClassifyResponse, &Service::Classify>},
    CallRoute{"POST", "/v1/transcribe", "Transcribe",
              AnswerUpload<v1::TranscribeRequest, v1::TranscribeResponse, &Service::Transcribe>},
    CallRoute{"POST", "/v1/check", "Check",
              AnswerUpload<v1::CheckRequest, v1::CheckResponse, &Service::Check>},
    CallRoute{"POST", "/v1/features", "ExtractFeatures",
              AnswerUpload<v1::ExtractFeaturesRequest, v1::ExtractFeaturesResponse,
                           &Service::ExtractFeatures>},
    CallRoute{"POST", "/v1/listen", "ListenPiece",
              AnswerUpload<v1::ListenPieceRequest, v1::ListenPieceResponse, &Service::ListenPiece>},
    CallRoute{"GET", "/v1/models", "ListModels", AnswerModels}};

constexpr std::array kHealthPaths = {"/healthz", "/v1/health"};

std::string MethodOf(const HttpRequest& request) {
  return request.method == "HEAD" ? "GET" : request.method;
}

const CallRoute* FindCallRoute(const HttpRequest& request) {
  const auto* found = std::ranges::find_if(kCallRoutes, [&](const CallRoute& route) {
    return route.method == MethodOf(request) && route.path == request.path;
  });
  return found == kCallRoutes.end() ? nullptr : found;
}

// "[::1]:80" gives "::1".
std::string HostOf(absl::string_view authority) {
  if (absl::ConsumePrefix(&authority, "["))
    return std::string(authority.substr(0, authority.find(']')));
  return absl::AsciiStrToLower(authority.substr(0, authority.find(':')));
}

absl::string_view AuthorityOf(absl::string_view origin) {
  const size_t scheme_end = origin.find("://");
  return scheme_end == absl::string_view::npos ? "" : origin.substr(scheme_end + 3);
}

}  // namespace

std::string HttpRequest::Header(const std::string& name) const {
  const auto found = headers.find(name);
  return found == headers.end() ? "" : found->second;
}

std::vector<std::pair<std::string, std::string>> HttpApi::ListRoutes() const {
  std::vector<std::pair<std::string, std::string>> routes;
  routes.emplace_back("GET", routes_ == Routes::kMetrics ? "/metrics" : "/");
  for (const char* path : kHealthPaths) routes.emplace_back("GET", path);
  if (routes_ == Routes::kMetrics) return routes;
  for (const CallRoute& route : kCallRoutes) routes.emplace_back(route.method, route.path);
  return routes;
}

bool HttpApi::IsAllowedOrigin(const std::string& origin) const {
  return !origin.empty() && std::ranges::any_of(access_.origins, [&](const std::string& allowed) {
    return allowed == "*" || absl::EqualsIgnoreCase(absl::StripSuffix(allowed, "/"), origin);
  });
}

absl::Status HttpApi::CheckCaller(const HttpRequest& request) const {
  if (!access_.loopback) return absl::OkStatus();
  const std::string authority = request.Header("host");
  const std::string host = HostOf(authority);
  const auto names_host = [&](absl::string_view allowed) {
    return allowed == "*" || HostOf(allowed) == host;
  };
  if (!host.empty() && !Address{host}.IsLoopback() && !host.ends_with(".localhost") &&
      std::ranges::none_of(access_.hosts, names_host) &&
      std::ranges::none_of(access_.origins, names_host,
                           [](const std::string& origin) { return AuthorityOf(origin); })) {
    return absl::PermissionDeniedError(
        "this server answers only to loopback's names; behind a proxy, give --allow-host");
  }
  const std::string origin = request.Header("origin");
  const bool own = !authority.empty() && absl::EqualsIgnoreCase(AuthorityOf(origin), authority);
  if (origin.empty() || own || IsAllowedOrigin(origin)) return absl::OkStatus();
  return absl::PermissionDeniedError(
      "pages of other origins may not call this server; allow one with --allow-origin");
}

HttpReply HttpApi::ForBrowser(const HttpRequest& request, HttpReply reply) const {
  reply.headers.emplace_back("X-Content-Type-Options", "nosniff");
  if (!access_.origins.empty()) reply.headers.emplace_back("Vary", "Origin");
  const std::string origin = request.Header("origin");
  if (IsAllowedOrigin(origin)) reply.headers.emplace_back("Access-Control-Allow-Origin", origin);
  return reply;
}

std::optional<HttpReply> HttpApi::Route(const HttpRequest& request) const {
  if (const absl::Status caller = CheckCaller(request); !caller.ok()) return ErrorReply(caller);
  if (request.method == "OPTIONS" && IsAllowedOrigin(request.Header("origin"))) {
    return HttpReply{
        204,
        {{"Access-Control-Allow-Methods", "GET, POST"},
         {"Access-Control-Allow-Headers", "Authorization, Content-Type, Content-Encoding"},
         {"Access-Control-Allow-Private-Network", "true"},
         {"Access-Control-Max-Age", "600"}}};
  }
  const auto routes = ListRoutes();
  const auto known =
      std::ranges::find(routes, request.path, [](const auto& route) { return route.second; });
  if (known == routes.end()) return ErrorReply(absl::NotFoundError("there is no such route"));
  if (known->first != MethodOf(request)) {
    HttpReply refusal = ErrorReply(absl::UnimplementedError("this route takes " + known->first));
    refusal.status = 405;
    refusal.headers.emplace_back("Allow", known->first == "GET" ? "GET, HEAD" : known->first);
    return refusal;
  }
  if (request.path == "/metrics")
    return ReplyOf("text/plain; version=0.0.4", gateway_.MetricsText());
  if (request.path == "/") {
    HttpReply page = ReplyOf("text/html; charset=utf-8", kPage);
    page.headers.emplace_back("Content-Security-Policy", kPagePolicy);
    return page;
  }
  const CallRoute* route = FindCallRoute(request);
  if (route == nullptr) {
    const bool serving = gateway_.serving();
    return ReplyOf(kJsonType, JsonLine({{"status", serving ? "SERVING" : "NOT_SERVING"}}),
                   serving ? 200 : 503);
  }
  const Gateway::Call call{route->name, request.Header("authorization")};
  uint64_t announced = 0;
  if (!absl::SimpleAtoi(request.Header("content-length"), &announced)) announced = 0;
  absl::Status fits = CheckBodySize(announced, request, gateway_.service().limits());
  if (fits.ok() && gateway_.Authorize(call).ok()) return std::nullopt;
  return ErrorReply(gateway_.Admit(call, [&] { return fits; }));
}

std::optional<HttpReply> HttpApi::AnswerAtOnce(const HttpRequest& request) const {
  std::optional<HttpReply> reply = Route(request);
  if (!reply) return reply;
  return ForBrowser(request, *std::move(reply));
}

absl::Status HttpApi::Receive(absl::string_view piece, HttpRequest& request,
                              BodyBudget::Lease& lease) const {
  const AudioLimits& limits = gateway_.service().limits();
  absl::Status status = CheckBodySize(request.body.size() + piece.size(), request, limits);
  if (status.ok()) status = lease.Grow(piece.size());
  if (status.ok()) {
    AppendWithoutCopies(piece, LargestBodyBytes(limits), request.body);
  } else {
    std::string().swap(request.body);
    lease.Release();
  }
  return status;
}

HttpReply HttpApi::Answer(HttpRequest request, const absl::Status& received,
                          BodyBudget::Lease& lease) const {
  const CallRoute& route = *FindCallRoute(request);
  const Gateway::Call call{route.name, request.Header("authorization"), request.interrupt};
  std::string json;
  const absl::Status status = gateway_.Admit(call, [&] {
    TIMBREL_RETURN_IF_ERROR(received);
    TIMBREL_ASSIGN_OR_RETURN(json, route.answer(gateway_, call, request, lease));
    lease.Release();
    return lease.Grow(json.size());
  });
  if (!status.ok()) lease.Release();
  return ForBrowser(request,
                    status.ok() ? ReplyOf(kJsonType, std::move(json)) : ErrorReply(status));
}

}  // namespace timbrel
