#include "api/json.h"

#include <google/protobuf/util/json_util.h>

#include "base/text.h"

namespace timbrel {

std::string ErrorToJsonField(const absl::Status& status) {
  return "\"error\":{\"code\":\"" + absl::StatusCodeToString(status.code()) +
         "\",\"message\":" + JsonText(status.message()) + "}";
}

std::string MessageToJson(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string json;
  return google::protobuf::util::MessageToJsonString(message, &json, options).ok() ? json : "{}";
}

}  // namespace timbrel
