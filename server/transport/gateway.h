#ifndef TIMBREL_SERVER_TRANSPORT_GATEWAY_H_
#define TIMBREL_SERVER_TRANSPORT_GATEWAY_H_

#include <atomic>
#include <string>
#include <type_traits>

#include "base/status_macros.h"
#include "server/service.h"
#include "server/transport/authorizer.h"
#include "server/transport/body_budget.h"
#include "server/transport/metrics.h"
#include "server/transport/work_gate.h"

namespace timbrel {

// What every call passes on its way to the service, over gRPC or HTTP: the token, the queue, the
// metrics and the log. Thread-safe.
class Gateway {
 public:
  struct Call {
    const char* method;
    std::string authorization;
    Interrupt interrupt;
    Access access = Access::kUse;
    std::string request_id;
    std::string trace_id;
    mutable AnswerSummary answer;  // From RecordAnswer() to the log line of Admit().
  };

  // `service` must outlive the gateway.
  Gateway(Service& service, Authorizer authorizer, const WorkGate::Options& work);

  absl::Status Authorize(const Call& call) const {
    return authorizer_.Check(call.access, call.authorization);
  }

  // Runs `work` if the call is allowed, without a place in the queue, and records the outcome.
  absl::Status Admit(const Call& call, absl::FunctionRef<absl::Status()> work);

  // Answers with one of the service's methods. Those that take an Interrupt wait for a worker.
  template <typename Request, typename Response>
  absl::Status Answer(const Call& call,
                      absl::StatusOr<Response> (Service::*method)(const Request&, const Interrupt&),
                      const std::type_identity_t<Request>& request, Response& response) {
    return Admit(call, [&] { return WorkInTurn(call, method, request, response); });
  }

  // Answer() for a call that has been admitted.
  template <typename Request, typename Response>
  absl::Status WorkInTurn(const Call& call,
                          absl::StatusOr<Response> (Service::*method)(const Request&,
                                                                      const Interrupt&),
                          const std::type_identity_t<Request>& request, Response& response) {
    return gate_.Submit(
        {.request_bytes = static_cast<int64_t>(request.ByteSizeLong()), .repeatable = true},
        call.interrupt, [&] { return Work(call, method, request, response); });
  }

  // The part of Answer() that needs a worker.
  template <typename Request, typename Response>
  absl::Status Work(const Call& call,
                    absl::StatusOr<Response> (Service::*method)(const Request&, const Interrupt&),
                    const std::type_identity_t<Request>& request, Response& response) {
    TIMBREL_ASSIGN_OR_RETURN(response, (service_.*method)(request, call.interrupt));
    metrics_.RecordAudio(response.audio().duration_s());
    if constexpr (requires { response.model(); }) RecordAnswer(call, response);
    return absl::OkStatus();
  }

  // For the metrics, and for the log line of the call under way.
  template <typename Response>
  void RecordAnswer(const Call& call, const Response& response) {
    const v1::Family& family = FamilyOf(response);
    call.answer = {response.model(), "", family.label(), family.confidence(), family.uncertain()};
    if constexpr (requires { response.content(); })
      call.answer.content = response.silent() ? "silence" : response.content();
    metrics_.RecordAnswer(call.answer);
  }

  // Half of the bytes in flight: the bodies that the server holds. gRPC gets the other half, for
  // messages that are still arriving.
  BodyBudget& bodies() { return bodies_; }

  // What the health checks say.
  bool serving() const { return serving_; }
  void MarkNotServing() { serving_ = false; }

  Service& service() { return service_; }
  WorkGate& gate() { return gate_; }
  Metrics& metrics() { return metrics_; }
  const WorkGate::Options& work_options() const { return work_options_; }
  std::string MetricsText() { return metrics_.Text(gate_.working(), gate_.waiting()); }

 private:
  static const v1::Family& FamilyOf(const auto& response) { return response.family(); }
  static const v1::Family& FamilyOf(const v1::CheckResponse& response) {
    return response.summary().family();
  }

  Service& service_;
  Authorizer authorizer_;
  WorkGate::Options work_options_;
  WorkGate gate_;
  Metrics metrics_;
  BodyBudget bodies_;
  std::atomic<bool> serving_ = true;
};

// A clip or a model, with the rest of its request.
int64_t LargestMessageBytes(const AudioLimits& limits);

// The least WorkGate::Options::body_bytes with which such a message passes.
int64_t LeastBodyBytes(const AudioLimits& limits);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_GATEWAY_H_
