#ifndef TIMBREL_SERVER_TRANSPORT_HTTP_FORM_H_
#define TIMBREL_SERVER_TRANSPORT_HTTP_FORM_H_

#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"

namespace timbrel {

// One part of a multipart/form-data body (RFC 7578).
struct FormPart {
  std::string name;
  bool has_file_name = false;
  absl::string_view content;  // Within the body.
};

// `content_type` is the header, which names the boundary. Parameters may be quoted or not, and come
// in any order.
absl::StatusOr<std::vector<FormPart>> ParseForm(absl::string_view body,
                                                absl::string_view content_type);

}  // namespace timbrel

#endif  // TIMBREL_SERVER_TRANSPORT_HTTP_FORM_H_
