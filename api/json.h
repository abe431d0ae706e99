#ifndef TIMBREL_API_JSON_H_
#define TIMBREL_API_JSON_H_

#include <google/protobuf/message.h>

#include <string>

#include "absl/status/statusor.h"

namespace timbrel {

// Protobuf's JSON form with the proto's own field names, on one line, with its end.
absl::StatusOr<std::string> MessageToJsonLine(const google::protobuf::Message& message);

// Released names.

// The same without the line's end; {"error":...} if the message has no JSON form.
std::string MessageToJson(const google::protobuf::Message& message);

// "error":{"code":"NOT_FOUND","message":"..."}
std::string ErrorToJsonField(const absl::Status& status);

}  // namespace timbrel

#endif  // TIMBREL_API_JSON_H_
