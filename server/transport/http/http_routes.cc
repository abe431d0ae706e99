#include "server/transport/http/http_routes.h"

#include <httplib.h>

#include <memory>

#include "absl/strings/ascii.h"
#include "server/transport/http/http_api.h"
#include "server/transport/http/http_upload.h"

namespace timbrel {
namespace {

HttpRequest HeadOf(const httplib::Request& request) {
  HttpRequest head{request.method, request.path, {request.params.begin(), request.params.end()}};
  for (const auto& [name, value] : request.headers)
    head.headers.emplace(absl::AsciiStrToLower(name), value);
  head.headers.erase("content-encoding");  // The library inflates the body.
  return head;
}

void SendReply(HttpReply reply, httplib::Response& response) {
  response.status = reply.status;
  for (const auto& [name, value] : reply.headers) response.set_header(name, value);
  response.body = std::move(reply.body);
}

// The library takes a form apart; its first file stands for it.
absl::Status ReceiveBody(const HttpApi& api, const httplib::Request& request,
                         const httplib::ContentReader& reader, HttpRequest& upload,
                         BodyBudget::Lease& lease) {
  if (!request.has_header("Content-Length") && !request.has_header("Transfer-Encoding"))
    return absl::OkStatus();
  const bool form = request.is_multipart_form_data();
  if (form) upload.headers.erase("content-type");
  absl::Status status;
  int files = 0;
  uint64_t total = 0;
  const auto count_file = [&](const auto& part) {
    if (files > 0 || !part.filename.empty()) ++files;
    return true;
  };
  const auto take = [&](const char* data, size_t size) {
    status = CheckBodySize(total += size, upload, api.gateway().service().limits());
    if (status.ok() && (!form || files == 1)) status = api.Receive({data, size}, upload, lease);
    return status.ok();
  };
  if (!(form ? reader(count_file, take) : reader(take)))
    status.Update(absl::InvalidArgumentError("the upload broke off or is malformed"));
  return status;
}

void AddRoutes(const std::shared_ptr<const HttpApi>& api, httplib::Server& server) {
  server.set_pre_routing_handler(
      [api](const httplib::Request& request, httplib::Response& response) {
        HttpRequest head = HeadOf(request);
        std::optional<HttpReply> reply = api->AnswerAtOnce(head);
        if (!reply && request.method == "POST") return httplib::Server::HandlerResponse::Unhandled;
        BodyBudget::Lease lease(api->gateway().bodies());
        SendReply(reply ? *std::move(reply) : api->Answer(std::move(head), absl::OkStatus(), lease),
                  response);
        return httplib::Server::HandlerResponse::Handled;
      });
  for (const auto& [method, path] : api->ListRoutes()) {
    if (method != "POST") continue;
    server.Post(path, [api](const httplib::Request& request, httplib::Response& response,
                            const httplib::ContentReader& reader) {
      HttpRequest upload = HeadOf(request);
      BodyBudget::Lease lease(api->gateway().bodies());
      const absl::Status received = ReceiveBody(*api, request, reader, upload, lease);
      SendReply(api->Answer(std::move(upload), received, lease), response);
    });
  }
}

}  // namespace

void AddMetricsRoute(Gateway& gateway, httplib::Server& server) {
  AddRoutes(std::make_shared<HttpApi>(gateway, HttpApi::Routes::kMetrics, WebAccess()), server);
}

void AddApiRoutes(Gateway& gateway, httplib::Server& server) {
  // More threads than the gate has places, so that a full queue is refused and not left waiting.
  server.new_task_queue = [work = gateway.work_options()] {
    return new httplib::ThreadPool(std::min(work.workers + work.queue, 500) + 8);
  };
  server.set_payload_max_length(LargestBodyBytes(gateway.service().limits()));
  AddRoutes(std::make_shared<HttpApi>(gateway, HttpApi::Routes::kApiAndPage, WebAccess()), server);
}

}  // namespace timbrel
