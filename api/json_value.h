#ifndef TIMBREL_API_JSON_VALUE_H_
#define TIMBREL_API_JSON_VALUE_H_

#include <google/protobuf/message.h>

#include <nlohmann/json.hpp>
#include <string>

#include "absl/status/statusor.h"

namespace timbrel {

// JSON that is put together from parts. Keys keep the order in which they were added.
using Json = nlohmann::ordered_json;

// Protobuf's JSON form with the proto's own field names.
absl::StatusOr<Json> MessageAsJson(const google::protobuf::Message& message);

// {"error":{"code":"NOT_FOUND","message":"..."}}
Json ErrorAsJson(const absl::Status& status);

// With the seven digits that a float holds; null if it is not finite.
Json NumberAsJson(double value);

template <typename Values>
Json NumbersAsJson(const Values& values) {
  Json list = Json::array();
  for (const double value : values) list.push_back(NumberAsJson(value));
  return list;
}

// On one line, with its end, and safe for a terminal. Pass users' text through ToUtf8() first.
std::string JsonLine(const Json& json);

}  // namespace timbrel

#endif  // TIMBREL_API_JSON_VALUE_H_
