#include "server/transport/gateway.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "absl/strings/str_format.h"
#include "base/out_of_memory.h"
#include "server/log.h"

namespace timbrel {

int64_t LargestMessageBytes(const AudioLimits& limits) {
  constexpr int64_t kLeastModelUpload = int64_t{64} << 20;
  return std::max(limits.max_bytes, kLeastModelUpload) + (1 << 20);
}

int64_t LeastBodyBytes(const AudioLimits& limits) { return 3 * LargestMessageBytes(limits); }

Gateway::Gateway(Service& service, Authorizer authorizer, const WorkGate::Options& work)
    : service_(service),
      authorizer_(std::move(authorizer)),
      work_options_(work),
      gate_(work),
      bodies_((work.body_bytes > 0
                   ? work.body_bytes
                   : std::max(2 * work.queue_bytes, LeastBodyBytes(service.limits()))) /
              2) {}

absl::Status Gateway::Admit(const Call& call, absl::FunctionRef<absl::Status()> work) {
  const auto start = std::chrono::steady_clock::now();
  absl::Status status = Authorize(call);
  if (status.ok()) status = UnlessOutOfMemory(work);
  const double seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  metrics_.RecordCall(call.method, status.code(), seconds);
  const AnswerSummary answer = std::exchange(call.answer, {});
  // Callers' mistakes are theirs to see; at their rate they would flood the log.
  Log(absl::IsInternal(status)               ? Severity::kError
      : call.access == Access::kChangeModels ? Severity::kInfo
                                             : Severity::kDebug,
      "call",
      {{"method", call.method},
       {"code", absl::StatusCodeToString(status.code())},
       {"seconds", absl::StrFormat("%.4f", seconds)},
       {"message", std::string(status.message())},
       {"request_id", call.request_id},
       {"trace_id", call.trace_id},
       {"model", answer.model},
       {"content", answer.content},
       {"label", answer.label}});
  return status;
}

}  // namespace timbrel
