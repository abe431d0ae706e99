#include "server/transport/gateway.h"

#include <chrono>

#include "absl/strings/str_format.h"
#include "server/log.h"

namespace timbrel {

absl::Status Gateway::Admit(const Call& call, absl::FunctionRef<absl::Status()> work) {
  const auto start = std::chrono::steady_clock::now();
  absl::Status status = Authorize(call);
  if (status.ok()) status = work();
  const double seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  metrics_.RecordCall(call.method, status.code(), seconds);
  // Callers' mistakes are theirs to see; at their rate they would flood the log.
  Log(absl::IsInternal(status)               ? Severity::kError
      : call.access == Access::kChangeModels ? Severity::kInfo
                                             : Severity::kDebug,
      "call",
      {{"method", call.method},
       {"code", absl::StatusCodeToString(status.code())},
       {"seconds", absl::StrFormat("%.4f", seconds)},
       {"message", std::string(status.message())}});
  return status;
}

}  // namespace timbrel
