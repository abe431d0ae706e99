#include "api/json_value.h"

#include <cmath>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "api/json.h"
#include "base/status_macros.h"
#include "base/text.h"

namespace timbrel {

absl::StatusOr<Json> MessageAsJson(const google::protobuf::Message& message) {
  TIMBREL_ASSIGN_OR_RETURN(const std::string text, MessageToJsonLine(message));
  Json json = Json::parse(text, nullptr, /*allow_exceptions=*/false);
  if (json.is_discarded()) return absl::InternalError("Protobuf wrote JSON that is not valid");
  return json;
}

Json ErrorAsJson(const absl::Status& status) {
  return {
      {"error",
       {{"code", absl::StatusCodeToString(status.code())}, {"message", ToUtf8(status.message())}}}};
}

Json NumberAsJson(double value) {
  if (!std::isfinite(value) || !absl::SimpleAtod(absl::StrFormat("%.7g", value), &value))
    return nullptr;
  return value;
}

std::string JsonLine(const Json& json) {
  return TerminalText(json.dump(-1, ' ', false, Json::error_handler_t::replace)) + "\n";
}

}  // namespace timbrel
