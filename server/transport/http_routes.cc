#include "server/transport/http_routes.h"

#include <google/protobuf/util/json_util.h>
#include <httplib.h>

#include <atomic>
#include <set>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "api/json.h"
#include "api/json_value.h"
#include "audio/limits.h"
#include "base/text.h"
#include "timbrel_page.h"

namespace timbrel {
namespace {

constexpr auto kHttpDeadline = std::chrono::seconds(120);

int HttpStatusOf(const absl::Status& status) {
  using enum absl::StatusCode;
  const std::map<absl::StatusCode, int> numbers = {
      {kInvalidArgument, 400},   {kFailedPrecondition, 400}, {kUnauthenticated, 401},
      {kPermissionDenied, 403},  {kNotFound, 404},           {kOutOfRange, 413},
      {kResourceExhausted, 429}, {kUnavailable, 503},        {kDeadlineExceeded, 504}};
  return numbers.contains(status.code()) ? numbers.at(status.code()) : 500;
}

void SendError(const absl::Status& status, httplib::Response& response) {
  response.status = HttpStatusOf(status);
  if (absl::IsUnauthenticated(status)) response.set_header("WWW-Authenticate", "Bearer");
  response.set_content(JsonLine(ErrorAsJson(status)), "application/json");
}

// httplib would read the whole body of any other request before it found no route for it.
void RefuseOtherRoutes(httplib::Server& server, std::set<std::string> routes) {
  server.set_pre_routing_handler(
      [routes = std::move(routes)](const httplib::Request& request, httplib::Response& response) {
        if (routes.contains(request.method + " " + request.path))
          return httplib::Server::HandlerResponse::Unhandled;
        SendError(absl::NotFoundError("there is no such route with this method"), response);
        return httplib::Server::HandlerResponse::Handled;
      });
}

absl::Status MergeJson(const std::string& json, google::protobuf::Message& message) {
  const std::unique_ptr<google::protobuf::Message> part(message.New());
  const auto status = google::protobuf::util::JsonStringToMessage(json, part.get());
  if (!status.ok())
    return absl::InvalidArgumentError(
        absl::StrCat("bad request field: ", status.message().ToString().substr(0, 200)));
  message.MergeFrom(*part);
  return absl::OkStatus();
}

// A parameter is a field of the request, such as a4_hz=442, families=brass,reed or
// options.hop_length=256.
absl::Status MergeQuery(const httplib::Params& parameters, google::protobuf::Message& message) {
  for (const auto& [key, value] : parameters) {
    const std::pair<std::string, std::string> names = absl::StrSplit(key, absl::MaxSplits('.', 1));
    const auto* field = message.GetDescriptor()->FindFieldByName(names.first);
    if (field == nullptr)
      return absl::InvalidArgumentError(
          absl::StrCat("there is no parameter \"", key.substr(0, 100), "\""));
    const std::string text = ToUtf8(value);
    const std::vector<std::string> items = absl::StrSplit(text, ',');
    Json json = field->is_repeated() ? Json(items) : Json(text);
    if (!names.second.empty()) json = Json::object({{ToUtf8(names.second), json}});
    TIMBREL_RETURN_IF_ERROR(MergeJson(JsonLine(Json::object({{names.first, json}})), message));
  }
  return absl::OkStatus();
}

class Uploads {
 public:
  explicit Uploads(Gateway& gateway)
      : limits_(gateway.service().limits()),
        budget_(gateway.work_options().queue_bytes + limits_.max_bytes) {}

  // The body, or the first file of a form. After a refusal the rest is still read, up to the limit,
  // or the caller would see a broken connection in place of the reason.
  absl::StatusOr<std::string> Read(const httplib::Request& request,
                                   const httplib::ContentReader& reader, absl::Status status) {
    std::string body;
    int64_t received = 0;
    int files = 0;
    const absl::Cleanup release = [&] { arriving_ -= received; };
    const auto take = [&](const char* data, size_t size) {
      received += static_cast<int64_t>(size);
      arriving_ += static_cast<int64_t>(size);
      if (arriving_ > budget_)
        status.Update(absl::ResourceExhaustedError("the server is busy; try again shortly"));
      if (status.ok() && (files == 1 || !request.is_multipart_form_data())) body.append(data, size);
      return received <= limits_.max_bytes;
    };
    const auto count_file = [&](const httplib::MultipartFormData& part) {
      if (files > 0 || !part.filename.empty()) ++files;
      return true;
    };
    const bool has_body =
        request.has_header("Content-Length") || request.has_header("Transfer-Encoding");
    const bool whole =
        !has_body || (request.is_multipart_form_data() ? reader(count_file, take) : reader(take));
    TIMBREL_RETURN_IF_ERROR(CheckSize(
        std::max(received,
                 static_cast<int64_t>(request.get_header_value<uint64_t>("Content-Length"))),
        limits_));
    TIMBREL_RETURN_IF_ERROR(status);
    if (!whole) return absl::InvalidArgumentError("the upload broke off or is malformed");
    return body;
  }

 private:
  AudioLimits limits_;
  int64_t budget_;
  std::atomic<int64_t> arriving_ = 0;
};

template <typename Request, typename Response>
httplib::Server::HandlerWithContentReader MakeRoute(
    Gateway& gateway, const std::shared_ptr<Uploads>& uploads, const char* name,
    absl::StatusOr<Response> (Service::*method)(const Request&, const Interrupt&)) {
  return [&gateway, uploads, name, method](const httplib::Request& http, httplib::Response& reply,
                                           const httplib::ContentReader& reader) {
    const Gateway::Call call{
        name, http.get_header_value("Authorization"),
        [deadline = std::chrono::steady_clock::now() + kHttpDeadline] {
          return std::chrono::steady_clock::now() < deadline
                     ? absl::OkStatus()
                     : absl::DeadlineExceededError("the work took more than 120 s");
        }};
    Request request;
    const auto parse = [&] {
      TIMBREL_ASSIGN_OR_RETURN(std::string body,
                               uploads->Read(http, reader, gateway.Authorize(call)));
      if (absl::StartsWith(http.get_header_value("Content-Type"), "application/json")) {
        TIMBREL_RETURN_IF_ERROR(MergeJson(body, request));
      } else {
        request.set_audio(std::move(body));
      }
      return MergeQuery(http.params, request);
    };
    Response response;
    absl::Status parsed = parse();
    const absl::Status status = parsed.ok() ? gateway.Answer(call, method, request, response)
                                            : gateway.Admit(call, [&] { return parsed; });
    if (!status.ok()) return SendError(status, reply);
    const absl::StatusOr<std::string> line = MessageToJsonLine(response);
    if (!line.ok()) return SendError(line.status(), reply);
    reply.set_content(*line, "application/json");
  };
}

}  // namespace

void AddMetricsRoute(Gateway& gateway, httplib::Server& server) {
  server.new_task_queue = [] { return new httplib::ThreadPool(2); };
  RefuseOtherRoutes(server, {"GET /metrics"});
  server.Get("/metrics", [&gateway](const httplib::Request&, httplib::Response& response) {
    response.set_content(gateway.MetricsText(), "text/plain; version=0.0.4");
  });
}

void AddApiRoutes(Gateway& gateway, httplib::Server& server) {
  // More threads than the gate has places, so that a full queue is refused and not left waiting.
  server.new_task_queue = [work = gateway.work_options()] {
    return new httplib::ThreadPool(std::min(work.workers + work.queue, 500) + 8);
  };
  server.set_payload_max_length(gateway.service().limits().max_bytes);
  RefuseOtherRoutes(server,
                    {"GET /", "POST /v1/classify", "POST /v1/transcribe", "POST /v1/features"});
  const auto uploads = std::make_shared<Uploads>(gateway);
  server.Post("/v1/classify",
              MakeRoute<v1::ClassifyRequest>(gateway, uploads, "Classify", &Service::Classify));
  server.Post("/v1/transcribe", MakeRoute<v1::TranscribeRequest>(gateway, uploads, "Transcribe",
                                                                 &Service::Transcribe));
  server.Post("/v1/features", MakeRoute<v1::ExtractFeaturesRequest>(
                                  gateway, uploads, "ExtractFeatures", &Service::ExtractFeatures));
  server.Get("/", [](const httplib::Request&, httplib::Response& response) {
    response.set_header("Content-Security-Policy",
                        "default-src 'none'; script-src 'unsafe-inline'; style-src "
                        "'unsafe-inline'; connect-src 'self'; img-src data:; media-src blob:");
    response.set_content(kPage, "text/html; charset=utf-8");
  });
}

}  // namespace timbrel
