#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_UPLOAD_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_UPLOAD_H_

#include <google/protobuf/message.h>

#include "absl/status/status.h"
#include "server/transport/http/http_api.h"

namespace timbrel {

// A clip of the limit's size, as base64 within JSON.
size_t LargestBodyBytes(const AudioLimits& limits);
// OUT_OF_RANGE if a body of the request's type and of this size must hold a clip past the limit.
absl::Status CheckBodySize(uint64_t bytes, const HttpRequest& request, const AudioLimits& limits);

// Fills a request that has the field `audio` from the body, which it uses up, and from the query.
// The body may be compressed, and is a file, a form or the message's JSON.
absl::Status ReadUpload(HttpRequest& http, const AudioLimits& limits, BodyBudget::Lease& lease,
                        google::protobuf::Message& message);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_HTTP_UPLOAD_H_
