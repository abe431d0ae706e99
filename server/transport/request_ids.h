#ifndef TIMBREL_SERVER_TRANSPORT_REQUEST_IDS_H_
#define TIMBREL_SERVER_TRANSPORT_REQUEST_IDS_H_

#include <string>

#include "absl/strings/string_view.h"

// What finds a call again in the logs. Both come from headers, which hold anything.
namespace timbrel {

inline constexpr char kRequestIdHeader[] = "x-request-id";
inline constexpr char kTraceHeader[] = "traceparent";

// The caller's own if that has 1 to 128 printable ASCII characters, or else a random one.
std::string RequestIdFor(absl::string_view given);

// The trace id of a valid `traceparent` (W3C Trace Context), or else nothing.
std::string TraceIdOf(absl::string_view traceparent);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_REQUEST_IDS_H_
