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
#include "server/transport/http/openapi.h"
#include "server/transport/inflate.h"
#include "server/transport/request_ids.h"
#include "timbrel_page.h"

namespace timbrel {
namespace {

constexpr char kJsonType[] = "application/json";
constexpr char kMidiType[] = "audio/midi";
constexpr char kOpenApiPath[] = "/v1/openapi.json";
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

using ReplyOrError = absl::StatusOr<HttpReply>;

ReplyOrError JsonReply(const google::protobuf::Message& message) {
  TIMBREL_ASSIGN_OR_RETURN(std::string json, MessageToJsonLine(message));
  return ReplyOf(kJsonType, std::move(json));
}

// Inflating, parsing and writing JSON cost as much as the work itself, so all of it takes a worker.
template <typename Request, typename Response,
          absl::StatusOr<Response> (Service::*method)(const Request&, const Interrupt&),
          auto write = JsonReply>
ReplyOrError AnswerUpload(Gateway& gateway, const Gateway::Call& call, HttpRequest& http,
                          BodyBudget::Lease& lease) {
  HttpReply reply;
  std::optional<Request> request;
  const WorkGate::Demand demand{.request_bytes = std::ssize(http.body), .repeatable = true};
  TIMBREL_RETURN_IF_ERROR(gateway.gate().Submit(demand, call.interrupt, [&] {
    if (!request)
      TIMBREL_RETURN_IF_ERROR(
          ReadUpload(http, gateway.service().limits(), lease, request.emplace()));
    Response response;
    TIMBREL_RETURN_IF_ERROR(gateway.Work(call, method, *request, response));
    TIMBREL_ASSIGN_OR_RETURN(reply, write(response));
    return absl::OkStatus();
  }));
  return reply;
}

ReplyOrError MidiReply(const v1::TranscribeResponse& phrase) {
  return ReplyOf(kMidiType, phrase.midi());
}

// The MIDI file alone for `format=midi` or `Accept: audio/midi`, and else JSON.
ReplyOrError AnswerTranscribe(Gateway& gateway, const Gateway::Call& call, HttpRequest& http,
                              BodyBudget::Lease& lease) {
  std::string format =
      absl::StartsWithIgnoreCase(http.Header("accept"), kMidiType) ? "midi" : "json";
  for (const auto& [key, value] : http.query) format = key == "format" ? value : format;
  std::erase_if(http.query, [](const auto& parameter) { return parameter.first == "format"; });
  using Request = v1::TranscribeRequest;
  using Response = v1::TranscribeResponse;
  if (format == "json")
    return AnswerUpload<Request, Response, &Service::Transcribe>(gateway, call, http, lease);
  if (format != "midi") return absl::InvalidArgumentError("the format is json or midi");
  http.query.emplace_back("include_midi", "true");
  return AnswerUpload<Request, Response, &Service::Transcribe, MidiReply>(gateway, call, http,
                                                                          lease);
}

ReplyOrError AnswerModels(Gateway& gateway, const Gateway::Call&, HttpRequest&,
                          BodyBudget::Lease&) {
  TIMBREL_ASSIGN_OR_RETURN(const v1::ListModelsResponse models, gateway.service().ListModels({}));
  return JsonReply(models);
}

// A route that is one of the service's calls.
struct CallRoute {
  absl::string_view method;
  absl::string_view path;
  const char* name;
  ReplyOrError (*answer)(Gateway&, const Gateway::Call&, HttpRequest&, BodyBudget::Lease&);
};

constexpr std::array kCallRoutes = {
    CallRoute{"POST", "/v1/classify", "Classify",
              AnswerUpload<v1::ClassifyRequest, v1::ClassifyResponse, &Service::Classify>},
    CallRoute{"POST", "/v1/transcribe", "Transcribe", AnswerTranscribe},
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

Gateway::Call CallOfRequest(const CallRoute& route, const HttpRequest& request,
                            const std::string& request_id) {
  return {.method = route.name,
          .authorization = request.Header("authorization"),
          .interrupt = request.interrupt,
          .request_id = request_id,
          .trace_id = TraceIdOf(request.Header(kTraceHeader))};
}

const std::string& OpenApiText() {
  static const auto* const kText = [] {
    std::vector<OpenApiCall> calls;
    for (const CallRoute& route : kCallRoutes)
      calls.push_back({std::string(route.path), route.name, route.method == "POST"});
    return new std::string(JsonLine(DescribeAsOpenApi(calls)));
  }();
  return *kText;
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
  routes.emplace_back("GET", kOpenApiPath);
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

HttpReply HttpApi::WithCommonHeaders(const HttpRequest& request, const std::string& request_id,
                                     HttpReply reply) const {
  reply.headers.emplace_back("X-Request-Id", request_id);
  reply.headers.emplace_back("X-Content-Type-Options", "nosniff");
  if (!access_.origins.empty()) reply.headers.emplace_back("Vary", "Origin");
  const std::string origin = request.Header("origin");
  if (!IsAllowedOrigin(origin)) return reply;
  reply.headers.emplace_back("Access-Control-Allow-Origin", origin);
  reply.headers.emplace_back("Access-Control-Expose-Headers", "X-Request-Id, Retry-After");
  return reply;
}

std::optional<HttpReply> HttpApi::Route(const HttpRequest& request,
                                        const std::string& request_id) const {
  if (const absl::Status caller = CheckCaller(request); !caller.ok()) return ErrorReply(caller);
  if (request.method == "OPTIONS" && IsAllowedOrigin(request.Header("origin"))) {
    return HttpReply{
        204,
        {{"Access-Control-Allow-Methods", "GET, POST"},
         {"Access-Control-Allow-Headers",
          "Authorization, Content-Type, Content-Encoding, X-Request-Id, traceparent, tracestate"},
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
  if (request.path == kOpenApiPath) return ReplyOf(kJsonType, OpenApiText());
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
  const Gateway::Call call = CallOfRequest(*route, request, request_id);
  uint64_t announced = 0;
  if (!absl::SimpleAtoi(request.Header("content-length"), &announced)) announced = 0;
  absl::Status fits = CheckBodySize(announced, request, gateway_.service().limits());
  if (fits.ok() && gateway_.Authorize(call).ok()) return std::nullopt;
  return ErrorReply(gateway_.Admit(call, [&] { return fits; }));
}

std::optional<HttpReply> HttpApi::AnswerAtOnce(const HttpRequest& request) const {
  const std::string request_id = RequestIdFor(request.Header(kRequestIdHeader));
  std::optional<HttpReply> reply = Route(request, request_id);
  if (!reply) return reply;
  return WithCommonHeaders(request, request_id, *std::move(reply));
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
  const Gateway::Call call =
      CallOfRequest(route, request, RequestIdFor(request.Header(kRequestIdHeader)));
  HttpReply reply;
  const absl::Status status = gateway_.Admit(call, [&] {
    TIMBREL_RETURN_IF_ERROR(received);
    TIMBREL_ASSIGN_OR_RETURN(reply, route.answer(gateway_, call, request, lease));
    lease.Release();
    return lease.Grow(reply.body.size());
  });
  if (!status.ok()) lease.Release();
  return WithCommonHeaders(request, call.request_id,
                           status.ok() ? std::move(reply) : ErrorReply(status));
}

}  // namespace timbrel
