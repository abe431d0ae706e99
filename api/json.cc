#include "api/json.h"

#include <google/protobuf/util/json_util.h>

#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "api/json_value.h"

namespace timbrel {

absl::StatusOr<std::string> MessageToJsonLine(const google::protobuf::Message& message) {
  google::protobuf::util::JsonPrintOptions options;
  options.preserve_proto_field_names = true;
  std::string json;
  const auto status = google::protobuf::util::MessageToJsonString(message, &json, options);
  if (status.ok()) return json += '\n';
  return absl::InternalError(
      absl::StrCat("cannot write ", message.GetTypeName(), " as JSON: ", status.ToString()));
}

std::string MessageToJson(const google::protobuf::Message& message) {
  const absl::StatusOr<std::string> line = MessageToJsonLine(message);
  return std::string(
      absl::StripSuffix(line.ok() ? *line : JsonLine(ErrorAsJson(line.status())), "\n"));
}

std::string ErrorToJsonField(const absl::Status& status) {
  return absl::StrCat("\"error\":",
                      absl::StripSuffix(JsonLine(ErrorAsJson(status)["error"]), "\n"));
}

}  // namespace timbrel
