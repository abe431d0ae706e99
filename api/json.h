#ifndef TIMBREL_API_JSON_H_
#define TIMBREL_API_JSON_H_

#include <google/protobuf/message.h>

#include <string>

#include "absl/status/status.h"

namespace timbrel {

// Protobuf's JSON form with the proto's own field names, on one line.
std::string MessageToJson(const google::protobuf::Message& message);

// "error":{"code":"NOT_FOUND","message":"..."}
std::string ErrorToJsonField(const absl::Status& status);

}  // namespace timbrel

#endif  // TIMBREL_API_JSON_H_
