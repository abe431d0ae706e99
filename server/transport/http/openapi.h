#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_OPENAPI_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_OPENAPI_H_

#include <span>
#include <string>

#include "api/json_value.h"

namespace timbrel {

// A route whose messages are NAMERequest and NAMEResponse.
struct OpenApiCall {
  std::string path;
  std::string name;
  bool uploads;  // A POST of a clip; otherwise a GET.
};

// An OpenAPI 3.0 document. Its schemas, parameters and descriptions all come from the protos.
Json DescribeAsOpenApi(std::span<const OpenApiCall> calls);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_OPENAPI_H_
